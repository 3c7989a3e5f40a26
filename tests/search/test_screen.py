"""The odds that a move is given, by hand: one exchanger, a heater and a cooler, of 500 kW each."""

import pytest

from gamshen._search.encoding.problem import encode
from gamshen._search.evolution.chain import Chain
from gamshen._search.kernels.moves.screen import odds_against
from gamshen._search.kernels.state.graph import touch_node
from gamshen._search.plans.starts import utilities_only

from ..build import plant, stream
from .interpreted import interpreted


def odds(shift, temperature):
    """From the best network, whose 500 kW sit on the approach of 10 K, for so many kW more in the exchanger."""
    problem = encode(plant([stream("H", 400, 300), stream("C", 340, 440)]), "joint")
    chain = Chain(problem, utilities_only(problem))
    chain.anneal(5000, 1e-3 * problem.step_cost, 200.0, 0.0)
    s = interpreted(Chain(problem, chain.polish().plan))
    s.knobs.temperature = temperature
    for n in problem.streams.tolist():
        touch_node(s, n)
    units = [unit for unit in s.units if unit.duty > 0]
    assert [unit.duty for unit in units] == pytest.approx([500.0] * 3, rel=1e-3)
    for unit in units:
        unit.duty += -shift if unit.price else shift
    return odds_against(s)


def test_a_move_that_breaks_and_adds_nothing_always_passes():
    assert odds(0.0, 100.0) == 1.0


def test_a_move_is_thinned_by_the_share_of_a_duty_that_breaks_the_approach():
    assert odds(125.0, 100.0) == pytest.approx(1 + (125 / 625 / 0.05) ** 2, rel=0.01)


def test_a_move_is_thinned_by_the_utilities_that_it_adds_and_less_so_while_the_chain_is_hot():
    bill = 200 * (100 + 10)
    assert odds(-200.0, 100.0) == pytest.approx(1 + bill / 4000, rel=0.01)
    assert odds(-200.0, 1000.0) == pytest.approx(1 + bill / 40_000, rel=0.01)


def test_no_move_is_ever_ruled_out():
    assert odds(-200.0, 0.0) == 100.0
