"""The command line's grammar and help."""

from argparse import ArgumentParser
from pathlib import Path

from .._version import __version__

_EXIT_CODES = (
    "Exit codes: 0 done; 1 reproduce found a mismatch; 2 bad input or usage; 3 no feasible network; "
    "4 the named solver cannot run; 130 interrupted."
)


def parser() -> ArgumentParser:
    description = "Design a heat exchanger network for a plant that runs in several periods."
    top = ArgumentParser(prog="gamshen", description=description, epilog=_EXIT_CODES, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"gamshen {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, reads_case: bool = False) -> ArgumentParser:
        sentence = f"{purpose[0].upper()}{purpose[1:]}."
        own = commands.add_parser(name, help=purpose, description=sentence, allow_abbrev=False)
        if reads_case:
            own.add_argument("case", type=Path, metavar="CASE.xlsx", help="the case workbook; it is never changed")
        return own

    solve = command("solve", "design the network and write the result workbook", reads_case=True)
    _add_outputs(solve)
    _add_search(solve)
    template = command("template", "write a case workbook to edit")
    template.add_argument("file", type=Path, metavar="FILE.xlsx", help="a file that does not exist yet")
    template.add_argument("--example", type=int, choices=(1, 2, 3), help="fill it with one of the paper's examples")
    command("check", "show what was read, and the energy targets", reads_case=True)
    _add_outputs(command("rate", "cost and check the network in the Network sheet", reads_case=True))
    reproduce = command("reproduce", "print the paper's tables beside ours")
    reproduce.add_argument("-o", "--output", type=Path, metavar="FILE.xlsx", help="write them as a workbook too")
    export = command("export", "write the case as a stand-alone GAMS program", reads_case=True)
    export.add_argument("directory", type=Path, metavar="DIR", help="the folder for the .gms files")
    command("doctor", "say which solvers run here, and how to get the others")
    return top


def _add_outputs(command: ArgumentParser) -> None:
    add = command.add_argument
    add("-o", "--output", type=Path, metavar="RESULT.xlsx", help="default: <case>_result.xlsx in the current folder")
    add("--json", type=Path, metavar="FILE", help="write the result as JSON too")
    add("--plots", type=Path, metavar="DIR", help="write the pictures as SVG and PNG too")
    add("--no-timesharing", action="store_true", help="each device keeps one match in all periods")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")


def _add_search(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--method",
        choices=("paper", "joint"),
        default="paper",
        help="paper (default): each period alone, then the merge; joint: all periods at once, and cheaper",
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
