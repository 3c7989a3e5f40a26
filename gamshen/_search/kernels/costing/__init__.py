"""Temperatures, areas, limits and costs: the compiled copy of rating and of the account of hardware."""
