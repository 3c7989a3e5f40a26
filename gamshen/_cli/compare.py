"""`gamshen compare`."""

from argparse import ArgumentParser, Namespace

from .._api.compare import compare_workbook
from .arguments import add_file, add_outputs, add_timesharing
from .delivery import search_and_deliver
from .solve import add_search

PURPOSE = "cost each what-if of the Scenarios sheet, with the hardware kept and redesigned"


def add_arguments(command: ArgumentParser) -> None:
    add_file(command, "a case workbook with a Scenarios sheet")
    add_outputs(command, "compare")
    add_timesharing(command)
    add_search(command)
    command.epilog = "The method is always joint, and --time-limit is for the whole comparison."


def run(chosen: Namespace) -> int:
    return search_and_deliver(compare_workbook, chosen)
