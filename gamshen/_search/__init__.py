"""The built-in solver: annealing over structures, each one optimised by Newton's method."""
