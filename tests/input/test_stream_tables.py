"""Engineers' own tables, with no case round them."""

import math

import pandas as pd
import pytest

from gamshen._errors import InputError
from gamshen._input.read import read_draft, read_workbook

HOT, COLD = "H1,170,60", "C1,20,135"
PLAIN = f"Stream,T in (°C),T out (°C),F (kW/K)\n{HOT},3\n{COLD},2\n"
TABLES = {
    "snake case": f"stream_id,t_in_degC,t_out_degC,mass_flow_kg_s,cp_kj_per_kg_k\n{HOT},1,3\n{COLD},1,2",
    "an index column": f",name,supply_temp_c,target_temp_c,cp_kw_per_k\n0,{HOT},3\n1,{COLD},2",
    "camel case": f"StreamName,SupplyTemp,TargetTemp,HeatCapacityFlow\n{HOT},3\n{COLD},2",
    "heat flows": f"name,t_supply,t_target,heat_flow\n{HOT},330\n{COLD},230",
    "signed, hot positive": "heat_flow,supply_temp,target_temp\n330,170,60\n-230,20,135",
    "enthalpies": f"name,Tin,Tout,Hin,Hout\n{HOT},330,0\n{COLD},10,240",
    "a simulator's": f"Name,Inlet T [C],Outlet T [C],MCp [kJ/C-h],DT Cont. [C]\n{HOT},10800,Global\n{COLD},7200,Global",
    "by mole": f"Stream,Tin (°C),Tout (°C),F (mol/s),Cp (J/mol K)\n{HOT},30,100\n{COLD},20,100",
    "moles and mass": f"Stream,Tin,Tout,Flow (kmol/h),Molar mass (g/mol),Cp (kJ/kg K)\n{HOT},72,50,3\n{COLD},36,100,2",
    "by volume": f"Stream,Tin,Tout,Flow (m3/h),Density (kg/m3),Cp (kJ/kg K)\n{HOT},4.5,800,3\n{COLD},3.6,1000,2",
    "by normal volume": f"Stream,Tin,Tout,Flow (Nm3/h),Cp (kJ/Nm3 K)\n{HOT},7200,1.5\n{COLD},3600,2",
    "F by its unit": f"Strom,Starttemperatur [°C],Zieltemperatur [°C],Kapazität [kW/K]\n{HOT},3\n{COLD},2",
    "two slips": f"Stream,Suply temp,Target tempreature,CP\n{HOT},3\n{COLD},2",
    "symbols under names": f"Name,Supply (°C),Target (°C),Heat capacity (kW/K)\n,Ts,Tt,CP\n{HOT},3\n{COLD},2",
    "sides by letter": "Th_in,Th_out,CPh,Tc_in,Tc_out,CPc\n170,60,3,20,135,2",
    "two tables side by side": f"Name,Tin,Tout,CP,,Name,Tin,Tout,CP\n{HOT},3,,{COLD},2",
    "one under the other": f"Hot streams\nNo,Tin,Tout,FCp\n{HOT},3\n\nCold streams\nNo,Tin,Tout,FCp\n{COLD},2",
    "a title in °C": f"All temperatures in °C\nStream,Ts,Tt,CP\n{HOT},3\n{COLD},2\nTotal,,,5",
    "a flow by its unit": f"Stream,Tin,Tout,Throughput (t/h),Cp (kJ/kg K)\n{HOT},3.6,3\n{COLD},3.6,2",
    "normal density": f"Stream,Tin,Tout,V (Nm3/h),Density (kg/Nm3),Cp (kJ/kg K)\n{HOT},3600,1,3\n{COLD},1800,2,2",
    "no strokes": f"name,Ts_C,Tt_C,flow_kgs,cp_kJkgK\n{HOT},1,3\n{COLD},1,2",
    "units in camel case": f"name,supplyTempC,targetTempC,dutyKW\n{HOT},330\n{COLD},230",
    "dots": f"Name,T.in.C,T.out.C,CP.kW.K\n{HOT},3\n{COLD},2",
    "units as in Python": f"name,Tin (degC),Tout (degC),CP (10**3 W/delta_degC)\n{HOT},3\n{COLD},2",
    "slips in all but one": "Suply temperature,Targt temperature,CP\n170,60,3\n20,135,2",
    "the change too": f"Stream,Tin,Tout,Tin-Tout,CP\n{HOT},110,3\n{COLD},-115,2",
    "shifted too": f"Stream,Ts,Tt,Ts*,Tt*,CP\n{HOT},165,55,3\n{COLD},25,140,2",
    "a title in K": "Temperatures in K\nStream,Ts,Tt,CP\nH1,443.15,333.15,3\nC1,293.15,408.15,2",
    "sources beside sinks": f"Heat sources,,,,Heat sinks\nName,Ts,Tt,CP,Name,Ts,Tt,Q\n{HOT},3,{COLD},230",
    "captions and units": f"Hot streams,,,,Cold streams\nNo,Ts,Tt,CP,No,Ts,Tt,CP\n,°C,°C,,,°C,°C\n{HOT},3,{COLD},2",
    "sides as names": f"Hot,Tin,Tout,CP,Cold,Tin,Tout,CP\n{HOT},3,{COLD},2",
    "twice, with no names": "Tin,Tout,CP,,Tin,Tout,CP\n170,60,3,,20,135,2",
    "long headings": f"Hot streams (to be cooled)\nNo,Ts,Tt,CP\n{HOT},3\nTable 2: cold streams\n{COLD},2",
    "utilities first": f"Utility,Ts,Tt\nOil,300,280\n\n{PLAIN}",
    "utilities beside": f"Stream,Ts,Tt,CP,,Utility,Ts,Tt\n{HOT},3,,Oil,300,280\n{COLD},2",
    "a column for each stream": "Property,Unit,H1,C1\nT in,°C,170,20\nT out,°C,60,135\nCP,W/K,3000,2000",
    "a calculation below": f"{PLAIN}\nInterval,Upper,Lower,Net\n1,165,145,3\n2,145,140,0.5",
}


@pytest.fixture
def text(tmp_path):
    def text(content):
        (path := tmp_path / "streams.csv").write_text(content, encoding="utf-8")
        return path

    return text


@pytest.mark.parametrize("content", TABLES.values(), ids=TABLES)
def test_every_table_gives_the_same_streams(text, content):
    (period,) = read_draft(text(content)).case.periods
    found = [(stream.name, stream.t_in, stream.t_out, stream.duty) for stream in period.streams]
    assert found == [("H1", 443.15, 333.15, pytest.approx(330)), ("C1", 293.15, 408.15, pytest.approx(230))]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Stream,Tin,Tout,Flow (m3/h),Density (kg/m3),CP\n{HOT},4.5,800,3", "Add (kW/K) if it is F, or else"),
        (f"Stream,Tin,Tout,F,Cp\n{HOT},1.5,2", '"Cp" has no unit. Add (kW/K) if it is F, or else'),
        (f"Stream,Tin,Tout,Gas rate (t/h),Cp\n{HOT},4.5,3", '"Cp" has no unit. Add (kW/K) if it is F'),
        (f"Stream,Tin,Tout,Flow (m3/h),Cp (kJ/kg K)\n{HOT},4.5,3", "Add a column for Density"),
        (f"Stream,Tin,Tout,Design (kW),Actual (kW)\n{HOT},330,300", "the table has no F or Duty column"),
        (f"Stream,Tin,Tout,Q\n{HOT},-330\nH2,150,30,180\n{COLD},230", "Streams!D3: the sign of this duty says"),
        (f"Stream,Tin,Tout,CP,Forbidden\n{HOT},3,C9\n{COLD},2,", 'Streams!E2: there is no stream or utility "C9"'),
        (f"Stream,Tin,Tout,CP,#REF!\n{HOT},3,1", "Streams!E1: this header holds the error #REF!"),
        (f"Give,,,,Take\nNo,Ts,Tt,CP,No,Ts,Tt,CP\n{HOT},3,{COLD},2", "may be periods, or the hot and the cold streams"),
        (f"Stream,Tin,Tout,Q x 1000 (kW)\n{HOT},0.33", "the table has no F or Duty column"),
        (f"Stream,Tin,Tout,CP,Forbidden\n{HOT},3,C2,C1\n{COLD},2", "more cells in row 2 than its header has"),
        ("Stream,H1,C1\nTin,170,20\nTout,60,135\nCP,3,two", 'Streams!C4: F is "two"'),
    ],
)
def test_what_cannot_be_read_in_one_way_is_refused(text, content, message):
    with pytest.raises(InputError) as raised:
        read_draft(text(content))
    assert message in str(raised.value)


def test_a_sign_gives_the_side_of_a_stream_at_one_temperature(text):
    streams = (
        read_draft(text(f"Stream,Tin,Tout,Q\n{HOT},-330\n{COLD},230\nA,90,90,-5\nB,90,90,5")).case.periods[0].streams
    )
    assert [stream.is_hot for stream in streams] == [True, False, True, False]


@pytest.mark.parametrize(
    "content",
    [
        f"Tmin,10\n{PLAIN}",
        f"ΔTmin = 18 °R\n\n{PLAIN}",
        f"{PLAIN}dTmin,10",
        PLAIN.replace("K)", "K),,,").replace(",3", ",3,,EMAT (K),10"),
    ],
)
def test_emat_in_the_margins(text, content):
    draft = read_draft(text(content))
    assert (draft.case.settings.emat, len(draft.case.periods[0].streams), draft.warnings) == (10, 2, ())
    assert read_draft(text(content), emat=4).case.settings.emat == 4


def test_a_draft_says_what_it_lacks_and_a_case_how_to_get_it(text):
    draft = read_draft(text("Ts,Tt,CP\n650,370,10"))
    assert {"EMAT", "Utilities", "Temperature unit"} <= draft.missing and not draft.is_whole
    assert math.isnan(draft.case.settings.emat) and draft.case.periods[0].streams[0].t_in == 923.15
    with pytest.raises(InputError, match=r"gamshen template NEW\.xlsx --from"):
        read_workbook(text(PLAIN))


@pytest.mark.parametrize(
    "rows",
    [
        "Steam,200,199,,80,hot utility\nCW,10,20,0,20,CU",
        "Utilities\nSteam,200,199,,80\nCW,10,20,,20",
        "Steam,200,200,-,80\nCW,10,20,-,20",
    ],
)
def test_utilities_among_the_streams(text, rows):
    header = "Stream,Tin (°C),Tout (°C),CP (kW/K),Cost ($/kW-yr),Type"
    (period,) = read_draft(text(f"{header}\n{HOT},3\n{COLD},2\n{rows}")).case.periods
    assert [stream.name for stream in period.streams] == ["H1", "C1"]
    assert [(u.name, u.is_hot, u.price) for u in period.utilities] == [("Steam", True, 80), ("CW", False, 20)]


def test_a_table_of_cost_laws_for_a_year(text):
    laws = "Kind,Unit cost,Area coefficient,Area exponent\n,fixed,slope,power\n,$/y,$/m2-y,\n"
    laws += "Exchange,5500,150,1\nHeating,0,160,0.8"
    given = read_draft(text(f"{PLAIN}\n{laws}")).case.settings
    assert (given.annual_factor, given.cooler_law.cost(2), given.heater_law.cost(1)) == (1, 5800, 160)


@pytest.mark.parametrize("partners", ['"C1, Cold oil"', "c1; cold oil", "C1 and Cold oil", "\"['C1', 'Cold oil']\""])
def test_a_list_of_forbidden_partners(text, partners):
    rows = f"{HOT},3,{partners}\nH2,150,30,1,none\n{COLD},2,H2\nCold oil,20,50,1,"
    forbidden = read_draft(text(f"Stream,Tin,Tout,CP,Cannot match with\n{rows}")).case.forbidden
    assert forbidden == {("H1", "C1"), ("H1", "Cold oil"), ("H2", "C1")}


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Must not exchange with", "C1 or C2"),
        ("Forbidden cold streams", "H1-C1; H1-C2"),
        ("Forbidden 1,Forbidden 2", "C1,C2"),
        ("Restrictions", "C1 C2"),
    ],
)
def test_other_columns_of_forbidden_partners(text, headers, cells):
    draft = read_draft(text(f"Stream,Tin,Tout,CP,{headers}\n{HOT},3,{cells}\n{COLD},2\nC2,20,50,1"))
    assert draft.case.forbidden == {("H1", "C1"), ("H1", "C2")}


def test_partners_in_a_data_frame_may_be_any_collection():
    columns = {"Stream": ["H1", "C1"], "Tin": [170, 20], "Tout": [60, 135], "CP": [3, 2], "Forbidden": [("C1",), set()]}
    assert read_draft(pd.DataFrame(columns)).case.forbidden == {("H1", "C1")}


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Note", "Hot oil,300,280,-\nChilled water,5,10"),
        ("Type", "U1,200,200,,steam (15 bar)\nU2,5,5,,Utility (cold)"),
        ("is_utility", "U1,300,280,1,True\nU2,5,10,1,True"),
        ("Type,Category", "U1,300,300,1,hot,Utility\nU2,5,5,1,cold,Utility"),
        ("Cost ($/kW yr)", "HU,200,199,1,80\nCU,10,20,1,20"),
    ],
)
def test_other_marks_of_a_utility(text, header, rows):
    (period,) = read_draft(text(f"Stream,Tin,Tout,CP,{header}\n{HOT},3\n{COLD},2\n{rows}")).case.periods
    assert (len(period.streams), [utility.is_hot for utility in period.utilities]) == (2, [True, False])


def test_a_stream_that_is_off_in_one_period_is_no_utility(text):
    rows = f"A,{HOT},3\nA,Flue gas,400,150,2\nB,{HOT},3\nB,Flue gas,400,150,0"
    assert not any(p.utilities for p in read_draft(text(f"Period,Stream,Tin,Tout,CP\n{rows}")).case.periods)


def test_a_column_of_one_table_is_not_shared_with_the_one_beside(text):
    draft = read_draft(text(f"Hot stream,Tin,Tout,CP,Cold stream,Tin,Tout,CP,h\n{HOT},3,{COLD},2,1"))
    assert [stream.h for stream in draft.case.periods[0].streams] == [None, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Stream;Tin (K);Tout (K);Q (kW)\nH1;400;300;1,200", "Streams!D2: commas were read as decimal marks"),
        (f"{PLAIN}Water,15,80", "Streams!A4: with no flow, Water counted among the utilities"),
        (f"{PLAIN}H2,150,30,0", 'not used: row 4 ("H2") of Streams.'),
        ("Stream,H1\nTin (K),400\nTout (K),300\nP (bar),2\nQ (kW),5", 'not used: row "P (bar)" of Streams.'),
    ],
)
def test_what_was_guessed_or_left_out_is_said(text, content, message):
    (warning,) = read_draft(text(content)).warnings
    assert message in warning


@pytest.mark.parametrize("price", ["20,$/t of steam", "20,$ per metric ton", "20,$/1000 kg"])
def test_steam_by_the_tonne(text, price):
    steam = f"Utility,T (°C),Latent heat (kJ/kg),Price,Unit\nSteam,200,2000,{price}"
    (utility,) = read_draft(text(f"{PLAIN}\n{steam}")).case.periods[0].utilities
    assert utility.price == pytest.approx(20 / 2000 / 1000 * 3600 * 8000)


@pytest.mark.parametrize(
    "header", ["Name,Hot Tin,Hot Tout,Cold Tin,Cold Tout,Duty", ",Hot side,,Cold side\nName,Tin,Tout,Tin,Tout,Duty"]
)
def test_the_sides_of_an_exchanger_share_its_duty(text, header):
    (period,) = read_draft(text(f"{header}\nE1,170,60,20,135,330")).case.periods
    assert [(stream.name, stream.duty) for stream in period.streams] == [("E1 (hot)", 330), ("E1 (cold)", 330)]


def test_hot_weather_is_a_period(text):
    rows = "".join(f"{heading}\n{HOT},3\n{COLD},2\n" for heading in ("Hot weather (cooling)", "Cold weather"))
    assert len(read_draft(text(f"Stream,Tin,Tout,CP\n{rows}")).case.periods) == 2
