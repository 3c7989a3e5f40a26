"""The examples and results of Miranda et al. 2016."""
