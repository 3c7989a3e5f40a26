"""Running the kernels: one chain, one annealing run, and populations of runs. Start at `population.py`."""
