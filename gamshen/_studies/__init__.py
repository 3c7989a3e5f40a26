"""One short pipeline for each question that can be asked of a plant."""
