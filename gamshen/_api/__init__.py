"""The functions that `import gamshen` offers, one module for each question."""
