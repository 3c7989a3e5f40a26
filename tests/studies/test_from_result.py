"""`gamshen.rate` answers for a Result as it does for that result's workbook."""

from dataclasses import replace

import pytest

import gamshen
from gamshen._core.design import build_design
from gamshen._output.workbooks import style
from gamshen._output.workbooks.case_sheets import write_case_sheets
from gamshen._output.workbooks.network_sheet import add_network_sheets

from ..output.plants import example, real_plant, retrofit


def with_fixed():
    study = example(1)
    return replace(study, fixed=build_design(study.case, study.design.networks, "paper", timesharing=False))


@pytest.mark.parametrize(
    ("make", "choice"),
    [
        (with_fixed, {}),
        (with_fixed, {"timesharing": False}),
        (with_fixed, {"changeovers": 0}),
        (real_plant, {}),
        (retrofit, {"alternative": 0}),
    ],
)
def test_a_result_is_rated_as_its_workbook_is(tmp_path, make, choice):
    study, book = make(), style.new_workbook()
    add_network_sheets(book, study)
    write_case_sheets(book, study.case)
    (tmp_path / "result.xlsx").write_bytes(style.to_bytes(book))
    from_file, direct = (gamshen.rate(one, **choice) for one in (tmp_path / "result.xlsx", gamshen.Result(study)))
    assert direct.tac == pytest.approx(from_file.tac)
    assert direct.devices["device"].tolist() == from_file.devices["device"].tolist()
    assert (direct.tac == pytest.approx(study.design.tac)) == (not choice)


def test_a_design_that_the_result_lacks_is_refused():
    with pytest.raises(gamshen.InputError, match=r"no alternative 9\. Choose from 0"):
        gamshen.rate(gamshen.Result(retrofit()), alternative=9)
    with pytest.raises(gamshen.InputError, match="changeovers is 1"):
        gamshen.rate(gamshen.Result(example(1)), changeovers=1)
