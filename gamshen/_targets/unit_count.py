"""The fewest units that a period's streams need.

See a period as a graph with the units as edges, a node for each stream with a fixed duty, and one for all else:
utilities and soft streams. A connected part of n nodes has n - 1 edges or more, and in a part without that last node
the duties balance. So there are at least as many units as fixed streams, less the number of balanced groups that they
can form. There are also as many as hot streams that must be served, and as cold ones.
"""

import numpy as np

from .._core.case import Period
from .reach import SLACK

# Up to this many streams, every group is tested for balance.
_MOST_STREAMS_TO_ENUMERATE = 16


def fewest_units(period: Period) -> int:
    """A stream whose smallest balanced group has n members accounts for at most 1/n of a group."""
    duties = np.array([s.duty if s.is_hot else -s.duty for s in period.streams if s.least_duty == s.duty])
    slack = SLACK * np.abs(duties)
    if len(duties) <= _MOST_STREAMS_TO_ENUMERATE:
        # Bit n of an index into these says whether stream n is in the group.
        net, allowed, size = np.zeros(1), np.zeros(1), np.zeros(1)
        for duty, tolerance in zip(duties, slack, strict=True):
            net, allowed, size = (np.concatenate((x, x + d)) for x, d in ((net, duty), (allowed, tolerance), (size, 1)))
        balanced = np.flatnonzero(np.abs(net) <= allowed)
        smallest = np.array([size[balanced[balanced >> n & 1 == 1]].min(initial=np.inf) for n in range(len(duties))])
    else:
        has_twin = (np.abs(duties[:, None] + duties) <= slack[:, None] + slack).any(axis=1)
        smallest = np.where(has_twin, 2.0, 3.0)
    groups = int((1 / smallest).sum() + SLACK)
    served = (sum(s.least_duty > SLACK * s.duty for s in side) for side in (period.hot_streams, period.cold_streams))
    return max(len(duties) - groups, *served)
