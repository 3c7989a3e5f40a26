"""One table of what holds for every pair of a hot and a cold fluid. The search and the targets both draw on it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .case import NO_RULE, Case, Terms, crosses_zones
from .fluids import Fluid, Stream
from .hardware import SharingKey, sharing_key


class Pair(NamedTuple):
    """What holds for one kind of pair. `hot` and `cold` are an example of it: ask them only for what all share."""

    hot: Fluid
    cold: Fluid
    terms: Terms
    is_allowed: bool
    crosses_zones: bool
    min_duty: float
    sharing: SharingKey


def pair_table(case: Case, hots: Sequence[Fluid], colds: Sequence[Fluid]) -> tuple[list[Pair], np.ndarray]:
    """Return the kinds of pair, and an array that gives the place of each (hot, cold) among them.

    The work grows with the number of kinds, and not with the number of pairs. Each pair that the Matches sheet names
    is a kind of its own, after the general ones.
    """
    general = replace(case, match_u={}, match_rules={}, forbidden=frozenset())
    (hot_kinds, hot_places), (cold_kinds, cold_places) = _kinds(hots), _kinds(colds)
    pairs = [_pair(general, hot, cold) for hot in hot_kinds for cold in cold_kinds]
    index = hot_places[:, None] * len(cold_kinds) + cold_places
    rows, columns = ({fluid.name: n for n, fluid in enumerate(fluids)} for fluids in (hots, colds))
    for hot, cold in dict.fromkeys([*case.match_u, *case.match_rules, *sorted(case.forbidden)]):
        if hot in rows and cold in columns:
            index[rows[hot], columns[cold]] = len(pairs)
            pairs.append(_pair(case, hots[rows[hot]], colds[columns[cold]]))
    return pairs, index


def _pair(case: Case, hot: Fluid, cold: Fluid) -> Pair:
    min_duty = case.match_rules.get((hot.name, cold.name), NO_RULE).min_duty
    terms, sharing = case.terms(hot, cold), sharing_key(case, hot, cold)
    return Pair(hot, cold, terms, case.allows(hot, cold), crosses_zones(hot, cold), min_duty, sharing)


def _kinds(fluids: Sequence[Fluid]) -> tuple[list[Fluid], np.ndarray]:
    """Return one fluid of each kind, and the place of every fluid's kind among those.

    Streams are alike if their zone, class and cost factor agree. A utility or a dedicated stream is like no other.
    """
    kinds: dict[Hashable, tuple[int, Fluid]] = {}
    places = []
    for fluid in fluids:
        key: Hashable = fluid.name
        if isinstance(fluid, Stream) and not fluid.dedicated:
            key = fluid.zone, fluid.service_class, fluid.cost_factor
        places.append(kinds.setdefault(key, (len(kinds), fluid))[0])
    return [fluid for _, fluid in kinds.values()], np.array(places, np.intp)
