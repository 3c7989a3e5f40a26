"""The Costs sheet: the total, built up from areas, duties and prices by formulas that a reviewer can follow.

The value that is stored with each formula comes from rating, like every other figure.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import astuple

from openpyxl import Workbook

from ..._core.case import Case
from ..._core.checks import payback
from ..._core.design import Design
from ..._core.fluids import CostLaw, Utility
from ..._core.hardware import CostItem, Device, piped_pairs
from ..._core.lists import listed, listing
from ..._core.rating import RatedNetwork
from ..tables.table import Column, Quantity
from ..tables.targets import utility_name
from .formulas import Formula, Input, LiveTable
from .page import Page

_COLUMNS = 8
_MOST_NAMES = 4

_RATE_COLUMNS = (Column("name", "Setting"), Column("value", "Value", Quantity.COUNT), Column("unit", "Unit"))
_LAW_COLUMNS = (
    Column("name", "Cost law"),
    Column("a", "Fixed cost a", Quantity.MONEY),
    Column("b", "Area coefficient b", Quantity.MONEY),
    Column("c", "Area exponent c", Quantity.FRACTION),
)
_PRICE_COLUMNS = (
    Column("name", "Utility"),
    Column("price", "Price", Quantity.PRICE),
    Column("efficiency", "Efficiency", Quantity.SHARE),
    Column("co2", "CO2 (kg/kWh)", Quantity.FRACTION),
    Column("whole", "Price of duty", Quantity.PRICE),
)
_HARDWARE_COLUMNS = (
    Column("device", "Device"),
    Column("item", "Item"),
    Column("law", "Cost law"),
    Column("factor", "Cost factor", Quantity.FRACTION),
    Column("area", "Area", Quantity.AREA),
    Column("count", "Shells, or count", Quantity.COUNT),
    Column("cost", "Cost", Quantity.MONEY),
)
_BILL_COLUMNS = (
    Column("period", "Period"),
    Column("utility", "Utility"),
    Column("share", "Share of the year", Quantity.SHARE),
    Column("price", "Price of duty", Quantity.PRICE),
    Column("duty", "Duty paid for", Quantity.POWER),
    Column("cost", "Cost", Quantity.ANNUAL_COST),
)
_TODAY_COLUMNS = (
    Column("duty_today", "Duty today", Quantity.POWER),
    Column("cost_today", "Cost today", Quantity.ANNUAL_COST),
)
# The setting that prices each kind of item that has no cost law.
_PRICED_BY = {"move": "Move cost", "changeovers": "Changeover cost", "zone crossings": "Zone crossing cost"}
_ADDED_FIXED = "Added area fixed cost"

_OPENING = (
    "Change a figure in blue, and the totals follow. The hardware and the duties stay as they are, and no other sheet "
    "changes. For the best design at another price, change it on the input sheets and run gamshen solve."
)
_PRICE_NOTE = "The price of duty is the price over the efficiency, with the price of any CO2. A credit is negative."
_HARDWARE_NOTE = "Area in N shells costs the cost factor x (a + b N (area / N)^c). N is 1 for a counter-current device."

# The kW paid for in each period, by utility.
_Flows = list[dict[Utility, float]]


def add_cost_sheet(book: Workbook, design: Design, today: Design | None) -> None:
    """With `today`, the saving and the payback follow the prices too."""
    page = Page(book, "Costs", "How the total cost is built up", last_column=_COLUMNS)
    page.paragraphs([_OPENING])
    # The totals stand first, but refer to all that follows, so their rows are filled last.
    totals_row = page.row
    page.row += 8 if today else 5

    flows = [[_flows(network) for network in own.networks] for own in (design, today) if own]
    rates = _add_rates(page, design)
    prices = _add_prices(page, design.case, flows, rates)
    investment = _add_hardware(page, design, rates)
    bills = _add_bills(page, design.case, flows, prices)

    end, page.row = page.row, totals_row
    _add_totals(page, design, today, investment, rates["Annual factor"], bills)
    page.row = end
    for column in range(2, _COLUMNS + 1):
        page.widen(column, 10)
    page.finish()


def _add_totals(
    page: Page, design: Design, today: Design | None, investment: str, factor: str, bills: LiveTable
) -> None:
    def add(label: str, quantity: Quantity, formula: str, value: float | str) -> str:
        page.value(1, label, Quantity.TEXT, "strong")
        page.value(2, value, quantity, "strong", formula=formula)
        page.value(3, quantity.unit(design.case), Quantity.TEXT)
        page.row += 1
        return f"B{page.row - 1}"

    annual = Quantity.ANNUAL_COST
    invested = add("Investment", Quantity.MONEY, investment, design.investment)
    capital = add("Capital cost", annual, f"{factor}*{invested}", design.capital_cost)
    operating = add("Operating cost", annual, bills.sum_of("cost"), design.operating_cost)
    add("Total annualized cost", annual, f"{capital}+{operating}", design.tac)
    if today:
        before = add("Operating cost today", annual, bills.sum_of("cost_today"), today.operating_cost)
        saved = add(
            "Saving on utilities", annual, f"{before}-{operating}", today.operating_cost - design.operating_cost
        )
        years = payback(design, today)
        add("Payback", Quantity.YEARS, f'IF({saved}>0,{invested}/{saved},"none")', "none" if years is None else years)


def _add_rates(page: Page, design: Design) -> dict[str, str]:
    """Write the settings that this design's cost depends on, and return their addresses by name."""
    case, settings = design.case, design.case.settings
    rates = {"Annual factor": (settings.annual_factor, "1/yr")}
    for item in (item for device in design.devices for item in device.cost_items):
        if item.kind in _PRICED_BY:
            rates[_PRICED_BY[item.kind]] = item.price, case.currency
        elif item.kind == "added area" and settings.added_area_fixed_cost is not None:
            rates[_ADDED_FIXED] = settings.added_area_fixed_cost, case.currency
    if _emits(case):
        rates["CO2 price"] = settings.co2_price, f"{case.currency}/t"
        rates["Hours per year"] = settings.hours_per_year or 0.0, "h"
    table = LiveTable(page, case, "Rates", _RATE_COLUMNS)
    cells = {
        name: table.add(name=name, value=Input(value), unit=unit)["value"] for name, (value, unit) in rates.items()
    }
    table.close()
    return cells


def _emits(case: Case) -> bool:
    return any(utility.co2 is not None for period in case.periods for utility in period.utilities)


def _flows(network: RatedNetwork) -> dict[Utility, float]:
    flows = defaultdict[Utility, float](float)
    for unit in network.units:
        if utility := unit.utility:
            flows[utility] += unit.utility_flow
    return flows


def _add_prices(page: Page, case: Case, flows: list[_Flows], rates: Mapping[str, str]) -> dict[Utility, str]:
    """Write a row for each utility in use, or several if its price differs by period. Return where each price is."""
    uses = defaultdict[str, dict[tuple[float, float, float], list[tuple[str, Utility]]]](lambda: defaultdict(list))
    for own in flows:
        for period, used in zip(case.periods, own, strict=True):
            for utility in used:
                terms = utility.price, utility.efficiency, utility.co2 or 0.0
                uses[utility_name(utility)][terms].append((period.name, utility))
    formula = "{price}/{efficiency}"
    if _emits(case):
        formula = f"({{price}}+{{co2}}/1000*{rates['Hours per year']}*{rates['CO2 price']})/{{efficiency}}"
    columns = [column for column in _PRICE_COLUMNS if column.key != "co2" or _emits(case)]
    table = LiveTable(page, case, "Prices of utilities", columns)
    cells: dict[Utility, str] = {}
    for name, by_terms in uses.items():
        for (price, efficiency, co2), users in by_terms.items():
            periods, utilities = zip(*users, strict=True)
            label = f"{name} in {listing(dict.fromkeys(periods), _MOST_NAMES)}" if len(by_terms) > 1 else name
            whole = Formula(formula, case.price(utilities[0]))
            row = table.add(name=label, price=Input(price), efficiency=Input(efficiency), co2=Input(co2), whole=whole)
            cells |= dict.fromkeys(utilities, row["whole"])
    table.close(_PRICE_NOTE)
    return cells


def _plain_law(case: Case, device: Device) -> tuple[CostLaw, float, str]:
    """A device's cost law as it was typed, the Cost factor that multiplies it, and a pair that it is the law of."""
    pair = next((pair for pair in piped_pairs(case, device.piping) if case.law(*pair) == device.law), ())
    factor = max((fluid.cost_factor for fluid in pair), default=1.0)
    a, b, c = astuple(device.law)
    return CostLaw(float(f"{a / factor:.12g}"), float(f"{b / factor:.12g}"), c), factor, listed([f.name for f in pair])


def _add_hardware(page: Page, design: Design, rates: Mapping[str, str]) -> str:
    """Write the cost laws, a row for each area to be bought, and one for each other kind of item. Return their sum."""
    case, settings = design.case, design.case.settings
    if not any(device.cost_items for device in design.devices):
        return "0"
    bought = {d.name: _plain_law(case, d) for d in design.devices if any(item.law for item in d.cost_items)}
    names = {settings.cooler_law: "Coolers", settings.heater_law: "Heaters", settings.exchanger_law: "General"}
    laws: dict[CostLaw, dict[str, str]] = {}
    if bought:
        table = LiveTable(page, case, "Cost laws", _LAW_COLUMNS)
        for law, _, pair in bought.values():
            if law not in laws:
                a, b, c = map(Input, astuple(law))
                laws[law] = table.add(name=names.setdefault(law, pair), a=a, b=b, c=c)
        table.close()

    table = LiveTable(page, case, "Hardware", _HARDWARE_COLUMNS)
    counted = defaultdict[str, list[CostItem]](list)
    for device in design.devices:
        for item in device.cost_items:
            if not item.law:
                counted[item.kind].append(item)
                continue
            law, factor, _ = bought[device.name]
            at = laws[law]
            has_own_fixed = item.kind == "added area" and _ADDED_FIXED in rates
            fixed = rates[_ADDED_FIXED] if has_own_fixed else f"{{factor}}*{at['a']}"
            cost = Formula(f"{fixed}+{{factor}}*{at['b']}*{{count}}*({{area}}/{{count}})^{at['c']}", item.cost)
            size = {"factor": factor, "area": item.area, "count": item.count}
            table.add(device=device.name, item=item.kind, law=names[law], **size, cost=cost)
    for kind, items in counted.items():
        cost = Formula(f"{{count}}*{rates[_PRICED_BY[kind]]}", sum(item.cost for item in items))
        table.add(device="All", item=kind, count=sum(item.count for item in items), cost=cost)
    table.close(_HARDWARE_NOTE)
    return table.sum_of("cost")


def _add_bills(page: Page, case: Case, flows: list[_Flows], prices: Mapping[Utility, str]) -> LiveTable:
    """Write a row for each utility in each period in which the design uses it, or today's plant does."""
    table = LiveTable(page, case, "Utilities", _BILL_COLUMNS + (_TODAY_COLUMNS if len(flows) > 1 else ()))
    for period, after, before in zip(case.periods, flows[0], flows[-1], strict=True):
        share: Input | Formula = Input(period.share)
        for utility in after | before:
            price, duty, duty_today = case.price(utility), after.get(utility, 0.0), before.get(utility, 0.0)
            row = table.add(
                period=period.name,
                utility=utility_name(utility),
                share=share,
                price=Formula(prices[utility], price),
                duty=duty,
                cost=Formula("{share}*{price}*{duty}", period.share * price * duty),
                duty_today=duty_today,
                cost_today=Formula("{share}*{price}*{duty_today}", period.share * price * duty_today),
            )
            if isinstance(share, Input):
                share = Formula(row["share"], period.share)
    table.close()
    return table
