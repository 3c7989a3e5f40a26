"""The paper's model in gamspy. What a real plant adds to its data and bounds is marked "Ours"."""
