"""From a workbook to a Case."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core.case import Case, CostLaw, Period, Settings, Stream, Utility
from .._core.network import Unit
from .._core.temperature import CELSIUS, KELVIN
from .precision import span, tidy


@dataclass(frozen=True)
class Reading:
    """A case, and what in its workbook deserves a second look."""

    case: Case
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class TypedUnit:
    """A row of the Network sheet. A fraction is None where it was left blank, and always on a utility's side.

    `where` is the row's address, as in `plant.xlsx, Network!A7`. The decimals are those of the figures as they stand
    in `unit`: 1 for a duty typed as 612.5 kW, and -2 for one typed as 0.6 MW. They are None for a blank fraction.
    """

    unit: Unit
    where: str
    device: str | None
    duty_decimals: int
    hot_fraction_decimals: int | None
    cold_fraction_decimals: int | None


@dataclass(frozen=True)
class TypedNetwork(Reading):
    """A reading with its Network sheet: `rows` holds the units of each of the case's periods, in their order."""

    rows: tuple[tuple[TypedUnit, ...], ...]


def _sheets(path: Path) -> dict[str, list[dict[str, Any]]]:
    import openpyxl

    sheets = {}
    for sheet in openpyxl.load_workbook(path, data_only=True):
        header, *body = list(sheet.iter_rows(values_only=True)) or [()]
        keys = [str(h).split(" (")[0] for h in header]
        sheets[sheet.title] = [{"°C": "°C" in str(header), **dict(zip(keys, r, strict=True))} for r in body if any(r)]
    return sheets


def read_workbook(path: Path) -> Reading:
    sheets = _sheets(path)
    given = {row["Setting"].split(" (")[0]: row["Value"] for row in sheets["Settings"]}
    scale = CELSIUS if sheets["Streams"][0]["°C"] else KELVIN
    law = CostLaw(*(float(given.get(k, 0)) for k in ("Fixed cost a", "Area coefficient b", "Area exponent c")))
    settings = Settings(
        float(given["EMAT"]),
        float(given["Annual factor"]),
        law,
        law,
        law,
        given.get("Default U"),
        float(given.get("Minimum area", 1)),
        float(given.get("Maximum area", "inf")),
        given.get("LMTD", "Chen").lower(),
        given.get("Stages"),
        float(given.get("Changeover cost", 0)),
        given.get("Hours per year"),
    )
    streams = defaultdict(list)
    for r in sheets["Streams"]:
        a, b = (tidy(scale.to_kelvin(r[k])) for k in ("T in", "T out"))
        streams[r["Period"]].append(Stream(r["Stream"], a > b, a, b, tidy(r["F"] * span(a, b)), r["h"]))
    utilities = tuple(
        Utility(
            r["Utility"],
            r["Type"] == "hot",
            tidy(scale.to_kelvin(r["T in"])),
            tidy(scale.to_kelvin(r["T out"])),
            tidy(r["Price"] * (given["Hours per year"] if r["Price unit"].endswith("kWh") else 1)),
            r["h"],
        )
        for r in sheets["Utilities"]
    )
    durations = {r["Period"]: r["Duration"] for r in sheets.get("Periods", [])} or dict.fromkeys(streams, 1)
    periods = tuple(Period(p, durations[p] / sum(durations.values()), tuple(s), utilities) for p, s in streams.items())
    matches = {(r["Hot"], r["Cold"]): r for r in sheets.get("Matches", [])}
    match_u = {pair: r["U"] for pair, r in matches.items() if r["U"]}
    forbidden = frozenset(pair for pair, r in matches.items() if r["Allowed"] == "no")
    return Reading(Case(Path(path).stem, periods, settings, match_u, forbidden, scale), ())


def read_typed_network(path: Path) -> TypedNetwork:
    case = read_workbook(path).case

    def decimals(value: float | None) -> int | None:
        return None if value is None else len(repr(float(value)).partition(".")[2].rstrip("0"))

    rows = defaultdict(list)
    for n, r in enumerate(_sheets(path)["Network"], start=2):
        unit = Unit(r["Hot"], r["Cold"], r["Stage"], float(r["Duty"]), r["Hot fraction"], r["Cold fraction"])
        digits = decimals(unit.duty) or 0, decimals(unit.hot_fraction), decimals(unit.cold_fraction)
        rows[r["Period"]].append(TypedUnit(unit, f"{Path(path).name}, Network!A{n}", r.get("Device"), *digits))
    return TypedNetwork(case, (), tuple(tuple(rows[p.name]) for p in case.periods))
