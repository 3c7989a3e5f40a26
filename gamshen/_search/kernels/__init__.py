"""The compiled part of the search. `engine.run` is its one entry point."""
