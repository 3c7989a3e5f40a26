"""From a case to the constant tables that the kernels work on. Start at `problem.py`."""
