"""`gamshen solve`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._api.solve import solve_workbook
from .arguments import CASE, add_file, add_outputs, add_timesharing
from .delivery import search_and_deliver

PURPOSE = "design the network, or a retrofit, and write the result workbook"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, CASE)
    add_outputs(command, "result")
    add_timesharing(command)
    add_search(command)
    _add_gams(command)


def add_search(command: ArgumentParser) -> None:
    add = command.add_argument_group("the search").add_argument
    add(
        "--method",
        choices=("paper", "joint"),
        help="paper: each period alone, then the merge; joint: all periods at once, and cheaper; "
        "default: paper, or joint for a case that paper cannot solve",
    )
    add(
        "--solver",
        default="auto",
        metavar="NAME",
        help="auto (default): the built-in solver, and GAMS where it runs; builtin; dicopt or another GAMS solver",
    )
    add("--time-limit", type=float, metavar="S", help="search for S seconds; default: a fixed, repeatable effort")
    add("--seed", type=int, default=0, metavar="N", help="of the built-in solver's random choices; default: 0")
    add("--jobs", type=int, metavar="N", help="cores to use; default: all")
    add = command.add_argument_group("with method joint").add_argument
    add("--flexibility", type=float, metavar="X", help="withstand X times the deviations in the Uncertainty sheet")
    add("--alternatives", action="store_true", help="also the cheapest designs with fewer devices or changeovers")
    add("--series-branches", action="store_true", help="allow units in series on a branch of a split")


def _add_gams(command: ArgumentParser) -> None:
    add = command.add_argument_group("with a GAMS solver").add_argument
    add("--start", choices=("appendix", "builtin"), help="builtin: start from the built-in solver's network too")
    add("--nlp", metavar="NAME", help="the NLP subsolver; default: that of GAMS")
    add("--mip", metavar="NAME", help="the MIP subsolver; default: that of GAMS")
    add("--gams-files", type=Path, metavar="DIR", help="keep each start's listing and log")


def run(chosen: Namespace) -> int:
    return search_and_deliver(solve_workbook, chosen)
