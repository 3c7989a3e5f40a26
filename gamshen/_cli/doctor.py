"""`gamshen doctor`."""

from argparse import ArgumentParser, Namespace

from .delivery import show

PURPOSE = "say which solvers run here, and how to get the others"


def add_arguments(command: ArgumentParser) -> None:
    """It takes none."""


def run(_: Namespace) -> int:
    from .._gams.doctor import doctor_text

    show(doctor_text())
    return 0
