"""Running the model under GAMS."""
