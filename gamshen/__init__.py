"""Heat exchanger networks for plants that run in several periods."""
