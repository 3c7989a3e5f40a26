"""What `solve` and `rate` print."""

from dataclasses import replace

import pytest

from gamshen._core.study import Run
from gamshen._output.tables.answers import answers
from gamshen._output.tables.table import Quantity
from gamshen._output.tables.text import WIDTH, grid, plain
from gamshen._output.terminal import summary_text
from gamshen._targets.lower_bound import LowerBound

from .plants import NO_BOUND, example, in_case, random_study, two_seasons


def words(text):
    return [line.split() for line in text.splitlines()]


def test_the_answers_of_a_case_worked_by_hand():
    # One device of 40 m2 costs 5,000; a second of 20 m2 would cost 3,000 more. In two shells F is 0.8023.
    assert answers(two_seasons(), LowerBound(0.0, 400.0, 400.0)) == {
        "Buy": "1 device, 40.0 m2, for 5,000 $.",
        "Total cost": "500 $/yr: 500 capital and 0 utilities.",
        "Timesharing": "Saves 300 $/yr (37.50 %) against the same networks with one device for each match. "
        "That is the paper's measure.",
        "Piping": "6 pipes, with 4 isolation valves and 1 bypass valve.",
        "Shells": "Built as shell and tube instead of counter-current, 1 device would need 2 shells, and the total "
        "would be 599 $/yr: 99 $/yr (19.72 %) more. To design for that, set Exchanger type to shell and tube.",
        "Lower bound": "No design costs less than 400 $/yr; this one is 25.0 % above that.",
    }


def test_a_bypass_that_must_go_under_emat_is_called_out():
    # Either bypass leaves 10.36 K in the second period.
    assert "under EMAT in 1 device" in answers(two_seasons(emat=11.0), NO_BOUND)["Take care"]


def test_timesharing_that_loses_money_says_so():
    found = answers(two_seasons(changeover_cost=4000.0), NO_BOUND)
    assert found["Buy"].endswith("and changeover piping for 4,000 $.")
    assert found["Timesharing"].startswith("Costs 100 $/yr (12.50 %) more")


def test_joint_is_shown_beside_the_papers_method():
    study = replace(two_seasons(method="joint"), paper_design=two_seasons(timesharing=False).design)
    text = summary_text(study, NO_BOUND)
    assert ["Paper's", "method", "2", "60.0", "800", "0", "800"] in words(text)
    assert "Costs 800 $/yr; this design saves 300 $/yr (37.50 %)." in text


def test_an_interrupted_run_says_so():
    study = replace(two_seasons(), run=Run("builtin", interrupted=True))
    assert "interrupted" in summary_text(study, NO_BOUND)
    assert "interrupted" not in summary_text(two_seasons(), NO_BOUND)


def test_the_summary_of_example_1_claims_no_optimum():
    text = summary_text(example(1))
    assert ["Without", "timesharing", "7", "514.3"] in [line[:4] for line in words(text)]
    assert "optim" not in text.lower()
    assert text.isascii()


def test_a_large_design_fits_the_screen():
    text = summary_text(random_study(0, pairs=30, periods=12), NO_BOUND)
    assert "smaller devices: see the Devices sheet" in text
    assert max(map(len, text.splitlines())) <= WIDTH
    assert len(text.splitlines()) < 60


def test_names_cannot_steer_the_terminal():
    study = two_seasons(("\x1b[2J", "a\nb", "\u202e$x$"), ("<b>\x07", "\x9b0m"))
    study = in_case(study, name="\x1b]0;title", currency="\r")
    text = summary_text(study, NO_BOUND)
    assert all(line.isprintable() for line in text.split("\n"))
    assert all(name in text for name in (r"\x1b[2J", r"a\nb", "$x$", "<b>"))
    assert plain("Kühler 冷却 =1+1") == "Kühler 冷却 =1+1"


def test_columns_line_up_in_any_script():
    assert grid([["冷却", "1"], ["e\u0301", "22"]], [False, True]) == "冷却   1\ne\u0301     22"


@pytest.mark.parametrize(
    ("value", "shown"), [(1234.56, "1,234.6"), (0.01234, "0.0123"), (0.99999, "1.0"), (-1e-9, "0.0"), (None, "-")]
)
def test_small_duties_keep_their_digits(value, shown):
    assert Quantity.POWER.show(value) == shown
