"""`gamshen check`."""

from argparse import ArgumentParser, Namespace

from .._api.check import check
from .._errors import InfeasibleError
from .arguments import add_file, add_json_and_plots
from .delivery import check_extras, show, show_written, warn_all, write, write_plots

PURPOSE = "show what was read, and the targets for energy, area and cost"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, "a case workbook or a stream table")
    command.add_argument("--emat", type=float, metavar="K", help="the least approach, in place of the file's EMAT")
    command.add_argument("--sweep", metavar="FIRST:LAST:STEP", help="the targets at each of these EMATs, in K")
    command.add_argument("--heat-pump", action="store_true", help="the best place for one heat pump in each period")
    add_json_and_plots(command)


def run(chosen: Namespace) -> int:
    check_extras(chosen, [chosen.case])
    checked = check(chosen.case, emat=chosen.emat, sweep=chosen.sweep, heat_pump=chosen.heat_pump)
    show(str(checked))
    warn_all(checked.notes)
    show_written([*write(checked.to_json, chosen.json), *write_plots(checked, chosen.plots)])
    if checked.obstacles:
        raise InfeasibleError(*checked.obstacles)
    return 0
