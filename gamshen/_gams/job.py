"""One solve: its options, how it ended, and its files."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .._files import write_atomically
from . import licence as licences
from .strategy import DOMAIN_ERRORS

if TYPE_CHECKING:
    import gamspy as gp


class Ending(NamedTuple):
    """GAMS's two statuses, under gamspy's names."""

    model_status: str
    solve_status: str

    @property
    def has_solution(self) -> bool:
        """A solver that ran out of time, or was interrupted, also reports its best network under one of these."""
        return self.model_status in ("OptimalGlobal", "OptimalLocal", "Feasible", "Integer")

    @property
    def ran_out_of_time(self) -> bool:
        return self.solve_status == "ResourceInterrupt"


class StatusError(Exception):
    """A model status of error, at which gamspy itself raises nothing."""

    def __init__(self, ending: Ending) -> None:
        super().__init__(f"Model status: {ending.model_status}")
        self.ending = ending


@dataclass(frozen=True)
class Solver:
    """A GAMS solver, the subsolvers that were asked for, and the folder that keeps listings and logs."""

    name: str
    nlp: str | None = None
    mip: str | None = None
    folder: Path | None = None

    def solve(self, model: "gp.Model", seconds: float, dicopt: Mapping[str, float], title: str) -> Ending:
        """`dicopt` holds the options for that solver alone, and `title` names the files."""
        import gamspy as gp

        # gamspy would have every solve write the same listing.
        listing, log = (Path(model.container.working_directory, title + suffix) for suffix in (".lst", ".log"))
        options = gp.Options(
            time_limit=seconds,
            domain_violation_limit=DOMAIN_ERRORS,
            # This discards the basis of the solve before, which belongs to another start.
            basis_detection_threshold=1,
            nlp=self.nlp,
            mip=self.mip,
            listing_file=str(listing),
            log_file=str(log),
        )
        subsolvers = {key: name for key, name in (("nlpsolver", self.nlp), ("mipsolver", self.mip)) if name}
        own = {**dicopt, **subsolvers} if self.name == "dicopt" else None
        try:
            model.solve(solver=self.name, options=options, solver_options=own)
        finally:
            self._keep(listing)
            self._keep(log)
        ending = Ending(*(getattr(status, "name", "None") for status in (model.status, model.solve_status)))
        if ending.model_status in ("LicenseError", "ErrorUnknown", "ErrorNoSolution"):
            raise StatusError(ending)
        return ending

    def _keep(self, path: Path) -> None:
        if self.folder:
            # GAMS writes neither file if it cannot start.
            with contextlib.suppress(FileNotFoundError):
                text = path.read_text(encoding="utf-8", errors="replace")
                write_atomically(self.folder / path.name, licences.without_licence(text).encode("utf-8"))
