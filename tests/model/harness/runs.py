"""Running a plain GAMS program in the interpreter, and writing the GDX file that it would leave."""

import gams.transfer as gt
import gamspy_base

from gamshen._core.labels import Labels
from gamshen._gams.levels import network_levels

from .double import set_levels
from .machine import Machine
from .parser import parse_file


def run(path, answer):
    """Execute a program. `answer(machine, model)` gives the levels of each solve, or None where it finds nothing."""

    def solver(machine, solve):
        levels = answer(machine, solve.model)
        set_levels(machine, levels or {})
        machine.symbols[solve.model].data["solvestat"][()] = 1.0
        machine.symbols[solve.model].data["modelstat"][()] = 8.0 if levels else 5.0

    machine = Machine(solver)
    machine.run(parse_file(path)[0])
    return machine


def finding(case, networks):
    """A solver that finds these rated networks, one for each period, and takes all of the period's time to do so."""
    labels = Labels(case.periods, case.paper_stages)

    def answer(machine, model):
        period = len({key[0] for key in machine.symbols["summary"].data[""]}) - 1
        if model == "lean" and (deadline := machine.symbols.get("deadline")):
            machine.seconds = deadline.value("") + 1e-3
        if not networks[period]:
            return None
        levels = network_levels(networks[period], labels)
        zeros = {(name.lower(), ("none",)): 0.0 for name in levels}
        return zeros | {(name.lower(), key): x for name, records in levels.items() for key, x in records.items()}

    return answer


def write_gdx(path, symbols, **options):
    """Write with gams.transfer what `Machine.records` gives: each symbol's kind, domain and records."""
    container = gt.Container(system_directory=gamspy_base.directory)
    for name, (kind, domain, records) in symbols.items():
        anywhere = ["*"] * len(domain)
        if kind == "set":
            container.addSet(name, anywhere, records=list(records) or None)
        elif domain:
            container.addParameter(name, anywhere, records=[(*key, x) for key, x in records.items()] or None)
        else:
            container.addParameter(name, records=records.get((), 0.0))
    container.write(str(path), **options)
    return path
