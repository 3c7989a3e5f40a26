"""A device with one match stays piped wherever both of its fluids flow."""

import random
from dataclasses import replace

from gamshen._core.case import Installed
from gamshen._core.design import build_design
from gamshen._core.network import Unit
from gamshen._core.repiping import with_less_repiping
from gamshen._core.standby import add_standby, with_existing_on_standby

from ..build import plant, rated, stream
from .test_service_limits import design_of

STREAMS = [stream("H", 500, 400), *(stream(name, 300, 350) for name in "XYZ")]


def unit(cold, stage, fraction=1.0, branch=None):
    return Unit("H", cold, stage, 100.0, fraction, 1.0, branch)


# A and B are in series on one branch of H, beside C.
SPLIT = {"A": unit("X", 1, 0.5, "L"), "B": unit("Y", 2, 0.5, "L"), "C": unit("Z", 2, 0.5)}


def branches(design, p):
    return {device.name: device.piping[p].hot_branch for device in design.devices}


def test_it_is_on_standby_where_both_fluids_flow_and_nowhere_else():
    design = design_of(plant(STREAMS, STREAMS, STREAMS[:1]), {"A": unit("X", 1)}, {}, {})
    assert [[(str(u.match), d.name) for u, d in design.standby(p)] for p in range(3)] == [
        [],
        [("H-X in stage 1", "A")],
        [],
    ]
    assert design.assignment == (("A",), ("A",), ())
    assert [len(rated.network.standby) for rated in design.networks] == [0, 1, 0]
    assert [bool(piped) for piped in design.as_installed().existing[0].piping] == [True, True, False]


def test_a_device_that_changes_over_is_not_piped_where_it_is_idle():
    design = design_of(plant(*[STREAMS] * 3), {"A": unit("X", 1)}, {"A": unit("Y", 1)}, {})
    assert (design.standby(2), design.changeovers) == ([], 1)


def test_it_waits_on_its_own_branch():
    design = design_of(plant(STREAMS, STREAMS), SPLIT, {"A": unit("X", 1, 0.5), "C": unit("Z", 1, 0.5)})
    assert branches(design, 1) == {"A": "L", "B": "L", "C": None}
    assert design.networks[1].units[0].hot.branch == "L"


def test_it_waits_beside_the_whole_of_the_other_branch():
    design = design_of(plant(STREAMS, STREAMS), SPLIT, {"A": unit("X", 1), "B": unit("Y", 2)})
    assert branches(design, 1) == {"A": "L", "B": "L", "C": None}


def test_it_never_changes_how_the_working_units_lie():
    in_series = {"A": unit("X", 1), "C": unit("Z", 2)}
    mixing_between = {"A": unit("X", 1, 0.5), "B": unit("Y", 2, 0.5)}
    for working in (in_series, mixing_between):
        design = design_of(plant(STREAMS, STREAMS), SPLIT, working)
        assert branches(design, 1) == {"A": None, "B": None, "C": None}
        assert design.networks[1].units[1].hot.t_in == 490


def test_standby_changes_no_temperature_however_the_periods_are_split():
    case, draw, relabelled = plant(STREAMS, STREAMS), random.Random(1), 0

    def inlets(piping):
        working = [own[1] for own in piping.values() if own[1] and own[1].duty]
        return [own.hot.t_in for own in rated(case, working).units]

    for _ in range(400):
        piping = {}
        for device, stage in enumerate((1, 1, 2, 2, 3, 3)):
            first, second = (unit("X", stage, 0.3, draw.choice([None, "LM"[device % 2]])) for _ in range(2))
            piping[device] = [first, second if draw.random() < 0.6 else None]
        before, temperatures = [own[1] for own in piping.values()], inlets(piping)
        add_standby(case, piping)
        assert inlets(piping) == temperatures
        relabelled += any(old and old != own[1] for old, own in zip(before, piping.values(), strict=True))
    assert relabelled > 20


def test_a_design_with_standby_can_be_merged_again():
    design = design_of(plant(STREAMS, STREAMS), {"A": unit("X", 1)}, {"B": unit("Y", 1)})
    merged = build_design(design.case, design.networks, "joint")
    assert (len(merged.devices), merged.standby(0), merged.standby(1)) == (1, [], [])
    assert len(with_less_repiping(design).devices) == 1


def test_existing_devices_follow_the_same_rule():
    piped = replace(unit("X", 1), duty=0.0)
    case = replace(plant(STREAMS, STREAMS, STREAMS[1:]), existing=(Installed("A", 5.0, (None, piped, None)),))
    assert [own and own.match for own in with_existing_on_standby(case).existing[0].piping] == [piped.match] * 2 + [
        None
    ]
