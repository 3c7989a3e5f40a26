"""`gamshen rate`."""

from argparse import ArgumentParser, Namespace

from .._api.rate import rate
from .arguments import HARDWARE, add_file, add_outputs, add_timesharing
from .delivery import check_outputs, deliver

PURPOSE = "cost and check a Network sheet, or run existing hardware at its best"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, HARDWARE)
    add_outputs(command, "result")
    add_timesharing(command)
    command.add_argument(
        "--alternative", type=int, metavar="N", help="a result's alternative with N devices or changes"
    )


def run(chosen: Namespace) -> int:
    check_outputs(chosen)
    timesharing = False if chosen.no_timesharing else None
    deliver(rate(chosen.case, timesharing=timesharing, alternative=chosen.alternative, quiet=chosen.quiet), chosen)
    return 0
