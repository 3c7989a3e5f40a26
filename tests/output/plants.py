"""Designs to report on, made without a search, and ways to write, read and edit their workbooks."""

import io
import random
from dataclasses import replace
from functools import cache

import openpyxl

from gamshen._core.case import Case, Installed, Period, Settings
from gamshen._core.design import assemble, build_design
from gamshen._core.fluids import CostLaw, OwnLaw, Segment, Stream, Utility
from gamshen._core.network import Network, Unit
from gamshen._core.rating import rate_network
from gamshen._core.study import Run, Study
from gamshen._output.workbooks.result import result_workbook
from gamshen._studies.reproduce.comparison import published_design
from gamshen._targets.lower_bound import LowerBound

LAW = CostLaw(1000.0, 100.0, 1.0)
SETTINGS = Settings(10.0, 0.1, LAW, LAW, LAW, default_u=0.5)
UTILITIES = (Utility("Steam", True, 600.0, 600.0, 100.0), Utility("Water", False, 280.0, 290.0, 10.0))
# For tests that do not look at the bound, and need not wait for it.
NO_BOUND = LowerBound(0.0, 0.0, 0.0)


@cache
def example(number):
    return Study(published_design(number), Run("builtin", seed=0))


def study_of(case, units, method="paper", **options):
    networks = [
        rate_network(case, period, Network(tuple(own), "builtin"), method)
        for period, own in zip(case.periods, units, strict=True)
    ]
    assert not [violation for network in networks for violation in network.violations]
    return Study(build_design(case, networks, method, **options), Run("builtin", seed=0))


def two_seasons(names=("H", "C", "D"), periods=("Summer", "Winter"), method="paper", timesharing=True, **settings):
    """H heats C in the first period and D in the second, across 50 K at both ends: 40 m2, then 20 m2."""
    hot, first, second = names
    seasons = tuple(
        Period(period, share, (Stream(hot, True, 500, 400, duty), Stream(cold, False, 350, 450, duty)), UTILITIES)
        for period, share, cold, duty in zip(periods, (0.75, 0.25), (first, second), (1000.0, 500.0), strict=True)
    )
    case = Case("plant", seasons, replace(SETTINGS, **settings))
    return study_of(
        case, [[Unit(hot, first, 1, 1000.0)], [Unit(hot, second, 1, 500.0)]], method, timesharing=timesharing
    )


def random_study(seed, pairs=3, periods=3, timesharing=True, **settings):
    """A joint design in which random pairs exchange a part of their heat, and devices are shared at random."""
    rng = random.Random(seed)
    seasons, units = [], []
    for p in range(periods):
        hot, cold = (
            [
                Stream(f"{letter}{n}", letter == "H", t_in + rng.randint(0, 40), t_out, rng.randint(200, 9000) * 1.0)
                for n in range(pairs)
                if n == 0 or rng.random() < 0.85
            ]
            for letter, t_in, t_out in (("H", 500.0, 400.0), ("C", 300.0, 430.0))
        )
        partners = zip(hot, rng.sample(cold, len(cold)), strict=False)
        own = [Unit(h.name, c.name, 1, rng.uniform(0.2, 0.9) * min(h.duty, c.duty)) for h, c in partners]
        left = {s.name: s.duty - sum(u.duty for u in own if s.name in (u.hot, u.cold)) for s in (*hot, *cold)}
        own += [Unit(s.name, "Water", 2, left[s.name], cold_fraction=None) for s in hot]
        own += [Unit("Steam", s.name, 0, left[s.name], hot_fraction=None) for s in cold]
        seasons.append(Period(f"Week {p + 1}", 1 / periods, (*hot, *cold), UTILITIES))
        units.append(own)
    case = Case("plant", tuple(seasons), replace(SETTINGS, **settings))
    assignment = [rng.sample(range(3 * pairs + 1), len(own)) for own in units]
    return study_of(case, units, "joint", timesharing=timesharing, assignment=assignment)


def assembled(case, units, standby=None, **options):
    """A sound design of one period, from its units by their devices' names."""
    network = Network(tuple(units.values()), "builtin", tuple((standby or {}).values()))
    design = assemble(case, [network], [[*units, *(standby or {})]], **options)
    assert design.is_sound, (design.faults, design.networks[0].violations)
    return design


@cache
def real_plant():
    """Segments, contributions, zones, a soft stream, real utilities, parallel shells and a unit on standby."""
    condensing = [Segment(450, 420, 300, contribution=2.0), Segment(420, 420, 700, contribution=2.0)]
    streams = (
        Stream.of("Vapour", True, condensing, zone="Still"),
        Stream("Exhaust", True, 400, 320, 800, zone="Dryer", must_reach=400),
        Stream("Flue", True, 560, 460, 1000, zone="Still"),
        Stream("Product", True, 340, 310, 300),
        Stream("Feed", False, 300, 500, 2000, zone="Still"),
    )
    utilities = (
        Utility("Furnace", True, 600, 600, 80.0, efficiency=0.8, co2=0.2, max_duty=900, law=OwnLaw(fixed=5000.0)),
        Utility("LPS", True, 430, 430, 60.0, credit=30.0),
        Utility("Water", False, 290, 330, 10.0, flexible=True),
    )
    settings = replace(SETTINGS, hours_per_year=8000.0, co2_price=10.0, zone_crossing_cost=300.0, max_branches=2)
    case = Case("plant", (Period("Year", 1.0, streams, utilities),), settings)
    units = {
        "Condenser": Unit("Vapour", "Feed", 2, 1000.0),
        "E2": Unit("Exhaust", "Feed", 3, 300.0),
        "F1": Unit("Furnace", "Feed", 0, 350.0, None, 0.5),
        "F2": Unit("Furnace", "Feed", 0, 350.0, None, 0.5),
        "Boiler": Unit("Flue", "LPS", 2, 1000.0, 1.0, None),
        "K1": Unit("Product", "Water", 4, 300.0, 1.0, None, utility_span=0.5),
    }
    design = assembled(case, units, {"Trim": Unit("Flue", "Feed", 1, 0.0, None, None)}, areas={"Trim": 8.0})
    return Study(design, Run("builtin", seed=0))


@cache
def retrofit():
    """C runs through two trains. It needs 800 kW of steam at least, takes 1,600 today, and 1,000 after.

    E1 grows from 20 to 200 m2, K1 is moved, E4 is new, and K4 idles.
    """
    ends = {"H1": (500, 400), "H2": (420, 320), "H3": (440, 340)}
    streams = (*(Stream(name, True, *own, 1000.0) for name, own in ends.items()), Stream("C", False, 350, 500, 3000.0))
    today = {
        "E1": Unit("H1", "C", 2, 500.0, 1.0, 0.5, cold_branch="A"),
        "E2": Unit("H2", "C", 3, 300.0, 1.0, 0.5, cold_branch="A"),
        "E3": Unit("H3", "C", 3, 600.0, 1.0, 0.5),
        "F1": Unit("Steam", "C", 0, 1600.0, None),
        "K1": Unit("H1", "Water", 5, 400.0, 1.0, None),
        "K2": Unit("H2", "Water", 6, 700.0, 1.0, None),
        "K3": Unit("H3", "Water", 6, 400.0, 1.0, None),
        "K4": Unit("H1", "Water", 6, 100.0, 1.0, None),
    }
    areas = {"E1": 20.0, "E2": 20.0, "E3": 40.0, "F1": 25.0, "K1": 10.0, "K2": 25.0, "K3": 15.0, "K4": 5.0}
    piping = {name: replace(unit, duty=0.0, hot_fraction=None, cold_fraction=None) for name, unit in today.items()}
    existing = tuple(Installed(name, areas[name], (piping[name],)) for name in today)
    periods = (Period("Year", 1.0, streams, UTILITIES),)
    case = Case("plant", periods, replace(SETTINGS, move_cost=500.0), existing=existing)

    def changed(**duties):
        return {name: replace(today[name], duty=float(duty)) for name, duty in duties.items()}

    after = changed(E1=1000, E2=300, E3=500, F1=1000, K2=600, K3=400)
    after |= {"K1": Unit("H2", "C", 4, 100.0), "E4": Unit("H3", "C", 5, 100.0)}
    simpler = changed(E1=1000, E2=300, E3=600, F1=1100, K2=700, K3=400)
    designs = {"today": assembled(case, today), "alternatives": (assembled(case, simpler),)}
    return Study(assembled(case, after), Run("builtin", seed=0, flags=("--alternatives",)), **designs)


@cache
def with_more_shells():
    """The oil goes from 150 to 60 °C, and the feed from 40 to 100 °C. That needs three shells, and E1 has one."""
    streams = (Stream("Oil", True, 423.15, 333.15, 900.0), Stream("Feed", False, 313.15, 373.15, 900.0))
    unit, law = Unit("Oil", "Feed", 1, 900.0), CostLaw(1000.0, 100.0, 0.8)
    settings = replace(SETTINGS, exchanger_law=law, lmtd="exact", max_shells=4)
    existing = (Installed("E1", 20.0, (replace(unit, duty=0.0),), shells=1),)
    case = Case("plant", (Period("Year", 1.0, streams, UTILITIES),), settings, existing=existing)
    return Study(assembled(case, {"E1": unit}, shells={"E1": 3}), Run("builtin", seed=0))


def in_case(study, **changes):
    """The same design, with the case's name, currency or temperature unit changed."""
    return replace(study, design=replace(study.design, case=replace(study.case, **changes)))


def in_changed_case(design, change_fluid=lambda fluid: fluid, **settings):
    """The same networks in the same devices, rated under other settings or with other fluids."""
    periods = tuple(
        replace(p, streams=tuple(map(change_fluid, p.streams)), utilities=tuple(map(change_fluid, p.utilities)))
        for p in design.case.periods
    )
    case = replace(design.case, periods=periods, settings=replace(design.case.settings, **settings))
    areas = {device.name: device.area for device in design.devices if not any(device.units)}
    return assemble(case, [rated.network for rated in design.networks], design.assignment, areas=areas)


def book_of(study, bound=NO_BOUND):
    """The result workbook without its pictures, as read back from the file's bytes."""
    return openpyxl.load_workbook(io.BytesIO(result_workbook(study, bound, [], None)))


def rows_under(sheet, *first_headers):
    """The table whose header begins so, as a dict for each row."""
    rows = sheet.iter_rows(values_only=True)
    header = next(row for row in rows if tuple(filter(None, row))[: len(first_headers)] == first_headers)
    table = []
    for row in rows:
        if sum(value is not None for value in row) < 2:
            break
        table.append({key: value for key, value in zip(header, row, strict=True) if key})
    return table


def facts(sheet):
    return {row[0]: row[1] for row in sheet.iter_rows(values_only=True)}


def saved(study, folder, network=None, **cells):
    """Write the result workbook, with other rows in its Network sheet or some of that sheet's cells changed."""
    path = folder / "plant.xlsx"
    path.write_bytes(result_workbook(study, NO_BOUND, [], None))
    if network is not None or cells:
        book = openpyxl.load_workbook(path)
        sheet = book["Network"]
        if network is not None:
            sheet.delete_rows(2, sheet.max_row)
            for row in network:
                sheet.append(row)
        for address, value in cells.items():
            sheet[address] = value
        book.save(path)
    return path
