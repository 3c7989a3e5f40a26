"""The table of pairs says of each pair what the case says when it is asked about that pair alone."""

import random
from dataclasses import replace

from gamshen._core.case import NO_RULE, crosses_zones
from gamshen._core.pairs import pair_table

from ..generate import random_case, wild_case


def marks(fluid):
    return fluid.service_class, fluid.cost_factor, getattr(fluid, "dedicated", False) and fluid.name


def test_every_pair_has_its_own_terms():
    for seed in range(100):
        draw, case = random.Random(seed), wild_case(seed)
        period = case.periods[0]
        streams = [
            replace(stream, service_class=draw.choice([None, "HP"]), cost_factor=draw.choice([1.0, 1.0, 2.5]))
            for stream in period.streams
        ]
        hots = [*(stream for stream in streams if stream.is_hot), *period.hot_utilities]
        colds = [*(stream for stream in streams if not stream.is_hot), *period.cold_utilities]
        pairs, index = pair_table(case, hots, colds)
        for hot, row in zip(hots, index, strict=True):
            for cold, place in zip(colds, row, strict=True):
                pair = pairs[place]
                assert pair.terms == case.terms(hot, cold)
                assert (pair.is_allowed, pair.crosses_zones) == (case.allows(hot, cold), crosses_zones(hot, cold))
                assert pair.min_duty == case.match_rules.get((hot.name, cold.name), NO_RULE).min_duty
                assert (marks(pair.hot), marks(pair.cold)) == (marks(hot), marks(cold))


def test_streams_that_are_alike_share_one_entry():
    case = random_case(1, streams=300, periods=1)
    pairs, index = pair_table(case, case.periods[0].hot_streams, case.periods[0].cold_streams)
    assert (len(pairs), index.shape) == (1, (150, 150))
