"""From rows of figures to a Case."""
