"""A maximum area far under what the plant needs."""

from dataclasses import replace

import pytest

from gamshen._core.case import Case, Period, Settings
from gamshen._core.fluids import CostLaw, Stream

from ..build import solved
from ..generate import STEAM, WATER

LAW = CostLaw(0.0, 100.0, 0.6)


@pytest.mark.parametrize("max_branches", [None, 1])
def test_full_recovery_is_kept_with_shells_in_parallel_or_in_series(max_branches):
    """1000 kW over 20 K at a U of 0.5 take 100 m2, so 34 shells of up to 3 m2, which cost far less than steam."""
    streams = (Stream("H1", True, 500.0, 400.0, 1000.0, 1.0), Stream("C1", False, 380.0, 480.0, 1000.0, 1.0))
    settings = replace(Settings(10.0, 0.2, LAW, LAW, LAW), max_area=3.0, max_branches=max_branches)
    design = solved(Case("", (Period("All year", 1.0, streams, (STEAM, WATER)),), settings), "joint")
    assert design.is_sound
    assert len(design.devices) == 34
    assert design.tac <= 34 * 0.2 * LAW.cost(100 / 34) * 1.0001
