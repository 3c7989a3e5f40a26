"""`python -m gamshen` is the `gamshen` command."""

from ._cli import run

if __name__ == "__main__":
    run()
