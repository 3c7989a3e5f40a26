"""What the paper's model takes as a change of data, and what it refuses by name."""

from dataclasses import replace

import pytest

from gamshen._core.case import MatchRule
from gamshen._core.fluids import OwnLaw
from gamshen._errors import InputError
from gamshen._gams.export import export_case
from gamshen._gams.route import solve_with_gams
from gamshen._model.data import case_data

from ..model.cases import STEAM, WATER, cold, hot, levels_of, plant, rated
from ..model.harness.problem import Instance
from ..model.harness.runs import run

H, C = hot("H", 450, 330, 1200), cold("C", 350, 470, 1200)
BEYOND = {
    "shell and tube": plant(H, C, exchanger_type="shell and tube"),
    "Exchanger type": plant(H, C, utilities=(replace(STEAM, exchanger_type="shell and tube"), WATER)),
    "Area margin": plant(H, C, area_margin=0.1),
    "Minimum branch flow": plant(H, C, min_branch_flow=0.05),
    "Existing approach": plant(H, C, existing_approach=3.0),
    r"T limit \(C\)": plant(H, replace(C, t_limit=480.0)),
    r"Class \(H\)": plant(replace(H, service_class="HP"), C),
    "Maximum changeovers": plant(H, C, max_changeovers=0),
    "Maximum investment": plant(H, C, max_investment=1e6),
    "Maximum devices": plant(H, C, max_devices=5),
}


@pytest.mark.parametrize(("name", "case"), BEYOND.items(), ids=BEYOND)
def test_what_the_model_cannot_state_is_refused_by_name(gams, tmp_path, name, case):
    for one_file in (False, True):
        with pytest.raises(InputError, match=name):
            export_case(case, tmp_path, one_file=one_file)
    with pytest.raises(InputError, match=name):
        solve_with_gams(case, "dicopt")
    assert solve_with_gams(case, "auto").notes[0].startswith("GAMS was not used. The paper's GAMS model cannot state")
    assert gams.engines == [] and list(tmp_path.iterdir()) == []


def test_heat_per_mass_changes_nothing():
    assert case_data(plant(H, C, utilities=(replace(STEAM, heat_per_mass=2000.0), WATER))) == case_data(plant(H, C))


def test_cost_factors_give_each_pair_its_law_in_gamspy_and_in_the_program(tmp_path):
    """The larger of a unit's two factors multiplies a and b, also those of a match's own law."""
    utilities = (replace(STEAM, cost_factor=3.0), replace(WATER, cost_factor=1.5))
    case = plant(replace(H, cost_factor=2.0), C, utilities=utilities)
    case = replace(case, match_rules={("H", "Water"): MatchRule(law=OwnLaw(400.0, None, 0.7))})
    network = rated(case, ("H", "C", 1, 600.0), ("H", "Water", 2, 600.0), ("Steam", "C", 0, 600.0))
    exchanger, cooler, heater = (unit.area for unit in network.units)
    capital = 2 * (1000 + 500 * exchanger**0.8) + 2 * (400 + 500 * cooler**0.7) + 3 * (1000 + 500 * heater**0.8)
    assert network.tac == pytest.approx(0.2 * capital + 600 * 110)

    levels, costs = levels_of(case, network), []

    def record(machine, model):
        costs.extend(row.right for row in Instance(machine).rows(levels) if row.name == "eq04_cost")
        machine.seconds += 1000

    run(export_case(case, tmp_path, one_file=True)[0], record)
    assert costs == pytest.approx([network.tac], rel=1e-6)
