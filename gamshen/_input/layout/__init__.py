"""From cells to labelled rows, each with its period."""
