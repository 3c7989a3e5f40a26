"""Everything that one run has to report."""

from dataclasses import dataclass
from functools import cached_property

from .case import Case
from .design import Design, build_design


@dataclass(frozen=True)
class Run:
    """How a design was made. `solver` is the one asked for; each network names the one that found it.

    A typed network that was only rated has solver `typed` and no seed. Networks that were read from a GDX file have
    solver `gdx` and no seed.
    """

    solver: str
    seed: int | None = None
    time_limit: float | None = None
    seconds: float = 0.0
    interrupted: bool = False
    flags: tuple[str, ...] = ()  # the further words of the command, such as --alternatives


@dataclass(frozen=True)
class Attempt:
    """One start of one period under GAMS. `cost` is that of its network, if it gave one that passed rating."""

    period: str
    start: str
    model_status: str
    solve_status: str
    cost: float | None
    seconds: float
    won: bool = False


@dataclass(frozen=True)
class GamsCost:
    """The yearly cost that GAMS gave for one period's network alone, and why ours differs, if it does."""

    period: str
    tac: float
    operating_cost: float | None
    explanation: str | None


@dataclass(frozen=True)
class GdxRun:
    """What a GDX file says of the run that left it. `costs` has only the periods for which it gives one."""

    file_name: str
    costs: tuple[GamsCost, ...]


@dataclass(frozen=True)
class Reserve:
    """What a design has for flexibility: the index asked for and reached, and the design that would do without.

    An index is None if Ctrl-C came before it was found.
    """

    wanted: float
    index: float | None
    is_proved: bool
    without: Design
    index_without: float | None
    additions: tuple[str, ...]  # in words


@dataclass(frozen=True)
class Study:
    """A design that passed rating, with what it is compared against.

    `paper_design` is the paper's method on the same case, where `design` is joint and that method had its full
    effort and found one. `today` is the existing plant at its best, if there is one and it can be run. `alternatives`
    are the cheapest designs found with fewer devices, or for a retrofit with fewer changes, the fewest last.
    `fixed` is the cheapest design found with no changeover, if one was sought, and `fewer_changeovers` are the cheapest
    with each smaller count of them, the fewest last. `projects` are a retrofit's steps in the order that pays best:
    each is the plant with one more project done, and the last is `design`. `gdx` is there if the networks were read
    from a GDX file. `notes` are lines for the reader, such as warnings on the input.
    """

    design: Design
    run: Run
    paper_design: Design | None = None
    notes: tuple[str, ...] = ()
    today: Design | None = None
    alternatives: tuple[Design, ...] = ()
    attempts: tuple[Attempt, ...] = ()
    reserve: Reserve | None = None
    fixed: Design | None = None
    fewer_changeovers: tuple[Design, ...] = ()
    projects: tuple[Design, ...] = ()
    gdx: GdxRun | None = None

    @property
    def case(self) -> Case:
        return self.design.case

    @cached_property
    def without_timesharing(self) -> Design | None:
        """The same networks with one device for each match; None where there is nothing to share."""
        design = self.design
        if not design.timesharing or len(design.networks) == 1 or design.case.existing or self.reserve:
            return None
        return build_design(design.case, design.networks, design.method, timesharing=False)
