"""`gamshen flex`."""

from argparse import ArgumentParser, Namespace

from .._api.flex import flex
from .arguments import HARDWARE, add_file, add_outputs
from .delivery import check_outputs, deliver

PURPOSE = "find how far conditions may drift"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, HARDWARE)
    add_outputs(command, "flex")
    command.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds, and say what is known")


def run(chosen: Namespace) -> int:
    check_outputs(chosen)
    deliver(flex(chosen.case, time_limit=chosen.time_limit, quiet=chosen.quiet), chosen)
    return 0
