"""The networks that GAMS found for an export, read from its GDX file, rated, and merged as the paper does."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from .._core.case import Case, Period
from .._core.labels import Labels, exported_names, period_labels
from .._core.lists import listed, listing
from .._core.rating import RatedNetwork
from .._core.study import GamsCost, GdxRun, Run, Study
from .._errors import InfeasibleError, InputError
from .._gams.answer import read_network, why_rejected
from .._gams.causes import scope_cause
from .._gams.gdx import Symbols, read_gdx
from .._gams.origin import differences, has_data
from .._model.data import Records, crossing_cost
from .._targets.advice import design_notes
from .solve.paper_method import merge_periods

# No GDX file records which solver was at work, so none is named.
SOLVER = "gams"

# The results of model.gms: the suffix of each one's variables, and the sets between the period and the detail.
_TABLES = {"exchangers": ("", "ijk"), "heaters": ("s", "mj"), "coolers": ("w", "in")}
_VARIABLES = {"duty_kw": "q", "hot_frac": "rh", "cold_frac": "rc"}
_RESIDUAL_DUTY = 1e-6  # kW
_SAME_COST = 1e-4  # of the cost
_SAME_FRACTION = 1e-3
_MOST_SHOWN = 3
_REMEDY = "Give the workbook that was exported, with its rows in the same order, or export this one and run that."
# The model statuses that point to GAMS's set-up, and not to the case.
_NOT_RUN = {11: "its licence refused the solver or the model", 12: "the solver failed", 13: "the solver failed"}


def study_from_gdx(case: Case, path: Path, *, timesharing: bool = True) -> Study:
    """Raises InputError if the file is not a whole one for this case, and InfeasibleError if a network is unsound.

    If only prices, coefficients or limits were edited since the export, the networks are rated under the new ones.
    """
    if problem := scope_cause(case):
        raise InputError(f"{problem} So this case cannot be exported, and {path} is not from it. {_REMEDY}")
    symbols = read_gdx(path)
    if not any(table in symbols for table in _TABLES):
        raise InputError(
            f"{path} has none of the results {listed(list(_TABLES))}, so it was not left by a whole run of an "
            "export. Run the file that `gamshen export --one-file` writes, and give the GDX file that it leaves."
        )
    changes = list(differences(case, symbols))
    if of_plant := [change.words for change in changes if change.is_of_plant]:
        raise InputError(f"{path} is from another case, or another version of this one: {_few(of_plant)}. {_REMEDY}")
    edits = [change.words for change in changes]
    levels = _levels(case, symbols, path)
    networks = _networks(case, symbols, levels, path, edits)
    design = merge_periods(case, networks, timesharing=timesharing)
    if not design.is_sound:
        raise InfeasibleError(*(f"{path}: once the networks are merged, {fault}." for fault in design.faults))
    notes = []
    if edits:
        notes.append(
            f"The case is not quite the one that GAMS solved for {path.name}: {_few(edits)}. The networks are rated "
            "with the workbook's figures, for which they may not be the best."
        )
    costs = (
        _gams_cost(case, rated, symbols.get("summary", {}), label, levels[label], bool(edits))
        for label, rated in zip(period_labels(case), networks, strict=True)
    )
    run, source = Run("gdx", flags=("--gdx", path.name)), GdxRun(path.name, tuple(filter(None, costs)))
    return Study(design, run, notes=(*notes, *design_notes(design)), gdx=source)


def _few(phrases: Sequence[str]) -> str:
    rest = len(phrases) - _MOST_SHOWN
    return "; ".join(phrases[:_MOST_SHOWN]) + (f"; and {rest:,} more" if rest > 0 else "")


def _levels(case: Case, symbols: Symbols, path: Path) -> dict[str, dict[str, Records]]:
    """For each period's label, the levels of the model's variables that the file's tables stand for."""
    labels, periods = Labels(case.periods, case.paper_stages), period_labels(case)
    members = {p: {index: set(labels.of(period, index)) for index in "ijmn"} for p, period in periods.items()}
    stages = set(labels.members("k")[:-1])
    levels: dict[str, dict[str, Records]] = {p: defaultdict(dict) for p in periods}
    for table, (suffix, sets) in _TABLES.items():
        for key, value in symbols.get(table, {}).items():
            if len(key) != len(sets) + 2:
                raise InputError(f"{path}: `{table}` has {len(key)} indices, so it is not from an export. {_REMEDY}")
            p, unit, detail = key[0], key[1:-1], key[-1]
            allowed = members.get(p, {}) | {"k": stages}
            if all(label in allowed.get(index, ()) for index, label in zip(sets, unit, strict=True)):
                if detail in _VARIABLES:
                    levels[p][_VARIABLES[detail] + suffix][unit] = value
                levels[p][f"y{suffix}"][unit] = 1.0
            elif detail == "duty_kw" and not abs(value) <= _RESIDUAL_DUTY:
                period = exported_names(case).get(p, p)
                raise InputError(
                    f"{path} is from another case, or another version of this one: it has a unit {'.'.join(unit)} in "
                    f"{period}, and this case has no such period, fluid or stage. {_REMEDY}"
                )
    return levels


def _networks(
    case: Case, symbols: Symbols, levels: dict[str, dict[str, Records]], path: Path, edits: Sequence[str]
) -> list[RatedNetwork]:
    """A sound network for each period, or an error that names every period without one."""
    labels, networks = Labels(case.periods, case.paper_stages), []
    unsolved, missing, faults = {}, [], []
    for p, period in period_labels(case).items():
        if period.streams and (p,) in symbols.get("unsolved", {}):
            unsolved[p] = period
        elif rated := read_network(case, period, labels, levels[p].__getitem__, SOLVER):
            networks.append(rated)
        elif not any(levels[p].values()):
            missing.append(f"{period.name} ({p})")
        else:
            faults.append(f"in {period.name}, {why_rejected(case, period, labels, levels[p].__getitem__)}")
    if faults and not has_data(symbols):
        absent = [f"`{table}`" for table in _TABLES if table not in symbols]
        doubt = f"lacks {listed(absent)}" if absent else "is incomplete"
        raise InputError(f"{path} is from another case, or {doubt}: {_few(faults)}. {_REMEDY}")
    if faults and edits:
        raise InputError(
            f"{path} is from another version of this case: {_few(edits)}. Its networks do not suit this one: "
            f"{_few(faults)}. {_REMEDY}"
        )
    if missing:
        raise InputError(
            f"{path} has no network for {listing(missing)}: a period is missing. The run was cut short, or is of an "
            "export with fewer periods. Export this case, and let GAMS run to its end."
        )
    problems = [f"{path}: the network that GAMS gave fails rating: {fault}. Try another solver." for fault in faults]
    if problems or unsolved:
        raise InfeasibleError(*problems, *(_not_solved(path, symbols, p, period) for p, period in unsolved.items()))
    return networks


def _not_solved(path: Path, symbols: Symbols, label: str, period: Period) -> str:
    endings = symbols.get("attempts", {}).items()
    statuses = {value for key, value in endings if key[:1] == (label,) and key[-1] == "model_status"}
    causes = [cause for status, cause in _NOT_RUN.items() if status in statuses]
    why = f": {causes[0]}, and its listing says more" if causes else ". That does not prove that there is none"
    return (
        f"{path}: GAMS found no network for {period.name}{why}. Give it more time or another solver, under "
        '"Solver" in the program, or design with `gamshen solve`.'
    )


def _gams_cost(
    case: Case, rated: RatedNetwork, summary: Records, label: str, levels: dict[str, Records], is_edited: bool
) -> GamsCost | None:
    tac, utilities = (summary.get((label, column), math.nan) for column in ("cost", "utilities"))
    if not math.isfinite(tac):
        return None
    explanation = None
    if not math.isclose(tac, rated.tac, rel_tol=_SAME_COST):
        causes = ["The workbook's figures are not those that GAMS had."] if is_edited else []
        explanation = " ".join([*causes, *_cost_causes(case, rated, levels)]) or (
            "Under this case, the duties and fractions in the file do not cost what GAMS says. Its program, or the "
            "case's prices or cost laws, may have been edited."
        )
    return GamsCost(rated.period.name, tac, utilities if math.isfinite(utilities) else None, explanation)


def _cost_causes(case: Case, rated: RatedNetwork, levels: dict[str, Records]) -> Iterator[str]:
    """The ways in which the network as rated is not the one that GAMS costed."""
    if any(crossing_cost(case, unit.hot.fluid, unit.cold.fluid) for unit in rated.units):
        yield "GAMS counts the Zone crossing cost in each period, and we count it once, in the merged design."
    if idle := sum(len(levels[f"y{suffix}"]) for suffix, _ in _TABLES.values()) - len(rated.units):
        yield f"GAMS has {idle} more unit{'s' * (idle > 1)}, with no duty, which we leave out."
    labels = Labels(case.periods, case.paper_stages)
    for unit in rated.units:
        hot, cold, stage = unit.match
        key = labels.by_name["i"].get(hot, ""), labels.by_name["j"].get(cold, ""), labels.stage(stage)
        for side, variable in ((unit.hot, "rh"), (unit.cold, "rc")):
            gain = (side.fraction or 0.0) - levels[variable].get(key, 1.0)
            if gain > _SAME_FRACTION and side.t_in != side.t_out:
                yield f"GAMS sent some of {side.fluid.name} past stage {key[2]}. We use all of it, which saves area."
                return
