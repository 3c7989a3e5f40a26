"""The command line's grammar and help."""

from argparse import ArgumentParser
from pathlib import Path

from .._version import __version__

_CASE = "the case workbook"
_HARDWARE = "a result, or a case with a Network or an Existing sheet"
_EXIT_CODES = (
    "Exit codes: 0 done; 1 reproduce found a mismatch; 2 bad input or usage; 3 no feasible network; "
    "4 the named solver cannot run; 130 interrupted."
)


def parser() -> ArgumentParser:
    description = "Design a heat exchanger network for a plant that runs in several periods."
    top = ArgumentParser(prog="gamshen", description=description, epilog=_EXIT_CODES, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"gamshen {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, reads: str | None = None) -> ArgumentParser:
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        own = commands.add_parser(name, help=purpose, description=sentence, allow_abbrev=False)
        if reads:
            own.add_argument("case", type=Path, metavar="FILE", help=f"{reads}; it is never changed")
        return own

    solve = command("solve", "design the network, or a retrofit, and write the result workbook", reads=_CASE)
    _add_outputs(solve, "result")
    _add_timesharing(solve)
    _add_search(solve)
    _add_gams(solve)

    add = command("template", "write a case workbook to edit").add_argument
    add("file", type=Path, metavar="NEW.xlsx", help="a file that does not exist yet")
    add("--example", choices=("1", "2", "3", "retrofit"), help="one of the paper's examples, or a retrofit")
    add(
        "--from",
        dest="source",
        type=Path,
        metavar="FILE",
        help="a stream table to build it round, or a result whose design becomes the Existing sheet",
    )

    check = command("check", "show what was read, and the energy targets", reads="a case workbook or a stream table")
    check.add_argument("--emat", type=float, metavar="K", help="the least approach, in place of the file's EMAT")
    _add_json_and_plots(check)

    rate = command("rate", "cost and check a Network sheet, or run existing hardware at its best", reads=_HARDWARE)
    _add_outputs(rate, "result")
    _add_timesharing(rate)
    rate.add_argument("--alternative", type=int, metavar="N", help="a result's alternative with N devices or changes")

    _add_outputs(command("flex", "find how far conditions may drift", reads=_HARDWARE), "flex")
    reproduce = command("reproduce", "print the paper's tables beside ours")
    reproduce.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help="write them as a workbook too")
    export = command("export", "write the case as a stand-alone GAMS program", reads=_CASE)
    export.add_argument("directory", type=Path, metavar="DIR", help="the folder for the .gms files")
    command("doctor", "say which solvers run here, and how to get the others")
    return top


def _add_outputs(command: ArgumentParser, ending: str) -> None:
    add = command.add_argument
    add("-o", "--output", type=Path, metavar="OUT.xlsx", help=f"default: <FILE>_{ending}.xlsx in the current folder")
    _add_json_and_plots(command)
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    command.set_defaults(ending=ending)


def _add_json_and_plots(command: ArgumentParser) -> None:
    command.add_argument("--json", type=Path, metavar="FILE", help="write the figures as JSON too")
    command.add_argument("--plots", type=Path, metavar="DIR", help="write the pictures as SVG and PNG too")


def _add_timesharing(command: ArgumentParser) -> None:
    command.add_argument("--no-timesharing", action="store_true", help="each device keeps one match in all periods")


def _add_search(command: ArgumentParser) -> None:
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
    add("--alternatives", action="store_true", help="also the cheapest design with each smaller count of devices")
    add("--series-branches", action="store_true", help="allow units in series on a branch of a split")


def _add_gams(command: ArgumentParser) -> None:
    add = command.add_argument_group("with a GAMS solver").add_argument
    add("--start", choices=("appendix", "builtin"), help="builtin: start from the built-in solver's network too")
    add("--nlp", metavar="NAME", help="the NLP subsolver; default: that of GAMS")
    add("--mip", metavar="NAME", help="the MIP subsolver; default: that of GAMS")
    add("--gams-files", type=Path, metavar="DIR", help="keep each start's listing and log")
