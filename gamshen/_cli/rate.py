"""`gamshen rate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._api.rate import rate
from .._files import check_writable
from .arguments import HARDWARE, add_file, add_outputs, add_timesharing
from .delivery import check_outputs, deliver

PURPOSE = "cost and check a Network sheet or the networks from GAMS, or run existing hardware at its best"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, HARDWARE)
    add_outputs(command, "result")
    add_timesharing(command)
    add = command.add_argument
    add("--alternative", type=int, metavar="N", help="a result's alternative with N devices or changes")
    add("--changeovers", type=int, metavar="N", help="a result's design with only N changeovers")
    add("--gdx", type=Path, metavar="FILE.gdx", help="the networks that GAMS found for an export of this case")


def run(chosen: Namespace) -> int:
    check_outputs(chosen)
    if chosen.gdx:
        for output in filter(None, (chosen.output, chosen.json)):
            check_writable(output, protected=[chosen.gdx])
    result = rate(
        chosen.case,
        timesharing=False if chosen.no_timesharing else None,
        alternative=chosen.alternative,
        changeovers=chosen.changeovers,
        gdx=chosen.gdx,
        quiet=chosen.quiet,
    )
    deliver(result, chosen)
    return 0
