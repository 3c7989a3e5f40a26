"""Stands in for the GAMS process. Everything in front of it is real gamspy, down to the GDX files it reads."""

import contextlib
import re
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import gamspy as gp
from gams.core import gdx
from gamspy._execution.socket_engine import check_response
from gamspy._gdx import open_gdx

from . import trees
from .machine import Machine
from .syntax import Solve

# GAMS's numbers for an MINLP, and for the kinds of variable.
_MINLP = 11
_VARIABLE_TYPES = {"binary": gdx.GMS_VARTYPE_BINARY, "positive": gdx.GMS_VARTYPE_POSITIVE, "free": gdx.GMS_VARTYPE_FREE}


@dataclass
class Answer:
    """What a solve leaves: levels by name and key, the two statuses, and the job's return code and files."""

    levels: dict = field(default_factory=dict)
    status: gp.ModelStatus = gp.ModelStatus.Integer
    solve_status: gp.SolveStatus = gp.SolveStatus.NormalCompletion
    return_code: int = 0
    listing: str = ""
    log: str = ""


@dataclass
class Job:
    """A solve as GAMS would receive it. `attributes` are the model's, such as reslim."""

    machine: Machine
    solver: str
    attributes: dict[str, float]
    option_file: str | None
    model: str
    objective: str
    options: gp.Options

    @property
    def solver_options(self):
        return dict(line.split(maxsplit=1) for line in (self.option_file or "").splitlines())


@dataclass
class Gams:
    """An installation. Without a `live` licence it hangs up at the first job, as GAMS does."""

    solver: Callable[[Job], Answer] | None = None
    live: bool = True
    engines: list["Engine"] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)

    @contextlib.contextmanager
    def installed(self):
        with mock.patch("gamspy._container.create_execution_engine", lambda container: Engine(self, container)):
            yield self


class Engine:
    """`statements` holds each of gamspy's objects that was sent, with the text that gamspy made of it."""

    def __init__(self, gams, container):
        self.gams, self.container, self.folder = gams, container, Path(container.working_directory)
        self.machine, self.statements = Machine(), []
        self.is_running, self.interrupts = False, 0
        gams.engines.append(self)

    def start(self):
        self.is_running = True
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, lambda *_: self.interrupt())

    def interrupt(self):
        self.interrupts += 1

    def stop(self):
        # gamspy keeps the engine for as long as the container lives, so the engine must let go of it.
        self.is_running, self.container, self.statements = False, None, []

    def execute(self, code, options, job_name, model, output):
        assert self.is_running, "the container is closed"
        if not self.gams.live:
            check_response(b"", job_name)
        for node in self.container._unsaved_statements:
            if not isinstance(node, str):
                self.statements.append((node, node.getDeclaration()))
                self.machine.run([trees.statement(node)])
        # A symbol that is declared again keeps its data, unless gamspy has new records loaded.
        for name in re.findall(r"^\$loadDC (\w+)", code, re.M):
            if isinstance(self.container[name], gp.Parameter):
                records = self.machine.symbols[name.lower()].data[""]
                records.clear()
                records.update(trees.statement(self.container[name]).records)
        results = self._solve(code, options, job_name) if model else {}
        for path, names in re.findall(r"execute_unload '(.+)' ?, ?(.+);", code):
            self._write(
                path, {name: results.get(name.split("_")[1], 0.0) if model else None for name in names.split(",")}
            )

    def _solve(self, code, options, job_name):
        name, objective = re.search(r"solve (\w+) using \w+ MIN (\w+);", code).groups()
        attributes = {key: float(value) for key, value in re.findall(rf"^{name}\.(\w+) = ([\d.e+-]+);", code, re.M)}
        option_file = (
            (self.folder / f"{options._solver}.opt").read_text() if options._solver_options_file == "1" else None
        )
        self.gams.jobs.append(
            Job(self.machine, options._solver, attributes, option_file, name, objective.lower(), options)
        )
        self.machine.solver = lambda *_: None
        self.machine.run([Solve(name, objective.lower())])
        answer = self.gams.solver(self.gams.jobs[-1])
        # Unless it is told otherwise, gamspy has every job write the same listing, and no log.
        Path(options.listing_file or f"{job_name}.lst").write_text(answer.listing, encoding="utf-8")
        if options.log_file:
            Path(options.log_file).write_text(answer.log, encoding="utf-8")
        check_response(f"{answer.return_code}#".encode(), job_name)
        set_levels(self.machine, answer.levels)
        changed = [variable.name for variable in self.container.getVariables()]
        self._write(self.container.gdxOutputPath(), dict.fromkeys(changed, 0.0))
        return {"modelStat": answer.status.value, "solveStat": answer.solve_status.value, "procUsed": _MINLP}

    def _write(self, path, symbols):
        """Write scalars with the values given, and for None the variable of that name."""
        with open_gdx(self.container.system_directory, path, mode="w") as handle:
            for name, value in symbols.items():
                if value is None:
                    symbol = self.machine.symbols[name.lower()]
                    shape, records = (
                        (len(symbol.domain), gdx.GMS_DT_VAR, _VARIABLE_TYPES[symbol.kind]),
                        _records(symbol),
                    )
                else:
                    shape, records = (0, gdx.GMS_DT_PAR, 0), {(): [value]}
                gdx.gdxDataWriteStrStart(handle, name, "", *shape)
                for key, numbers in records.items():
                    array = gdx.doubleArray(gdx.GMS_VAL_MAX)
                    for place, number in enumerate(numbers):
                        array[place] = number
                    gdx.gdxDataWriteStr(handle, list(key), array)
                gdx.gdxDataWriteDone(handle)


def _records(variable):
    """GAMS may leave out a record at level zero, so all of those are left out here."""
    levels = variable.data["l"].items()
    return {key: [x, 0.0, variable.value("lo", key), variable.value("up", key), 1.0] for key, x in levels if x}


def set_levels(machine, levels):
    """Replace the levels of each variable that the solver returned. Those outside the model keep theirs."""
    returned = {owner for owner, _ in levels}
    for name, symbol in machine.symbols.items():
        if name in returned and symbol.kind in _VARIABLE_TYPES:
            symbol.data["l"].clear()
            symbol.data["l"].update({key: level for (owner, key), level in levels.items() if owner == name})
