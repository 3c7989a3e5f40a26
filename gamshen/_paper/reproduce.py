"""The paper's Tables 2, 3, 6, 7, 9 and 10 beside ours, as terminal text and as a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook

from .._core.design import Design
from .._excel import style
from .._files import check_writable, write_atomically
from .._report.page import Page, Role
from .._report.summary import match_label
from .._report.table import Quantity
from .._report.text import facts_text, grid, plain, wrap
from .comparison import Comparison, Row, compare
from .examples import ASSUMPTIONS, CITATION, example_case
from .published import EXAMPLES

_COLUMNS = {
    "Published": f"As printed in {CITATION}.",
    "Rated": "The published duties and splits, through our rating and merge. This column is checked against the first.",
    "Own solve": "The paper's method from the stream data alone, with the built-in solver and seed 0.",
}
_VERDICTS = {True: "ok", False: "DIFFERS", None: ""}
_IN_TERMINAL = {"installed_area": "As", "area": "area", "duty": "q"}


def reproduce(output: Path | None) -> tuple[str, bool]:
    """The text to print, and whether every check passed. With `output`, write the workbook as well."""
    if output is not None:
        check_writable(output)
    comparisons = [compare(number, _own_design(number)) for number in EXAMPLES]
    parts = [facts_text(_COLUMNS), *map(_example_text, comparisons), _verdict(comparisons)]
    if output is not None:
        parts.append(plain(f"Wrote {write_atomically(output, _workbook(comparisons))}"))
    return "\n\n".join(parts), all(all(comparison.checks) for comparison in comparisons)


def _own_design(number: int) -> Design:
    from .._synthesis import Options, synthesize

    return synthesize(example_case(number), Options(method="paper", solver="builtin", seed=0)).design


def _verdict(comparisons: Sequence[Comparison]) -> str:
    checks = [check for comparison in comparisons for check in comparison.checks]
    if all(checks):
        return f"All {len(checks)} checks passed: the published networks rate and merge to the published figures."
    return f"{checks.count(False)} of {len(checks)} checks FAILED: see the rows marked {_VERDICTS[False]}."


def _titles(comparison: Comparison) -> tuple[str, str]:
    paper, example = comparison.paper, f"Example {comparison.number}"
    return (
        f"Table {paper.network_table}: the networks of {example}",
        f"Table {paper.cost_table}: the costs of {example}",
    )


def _shown(row: Row) -> list[str]:
    return [row.quantity.show(value) for value in (row.published, row.rated, row.own)]


def _example_text(comparison: Comparison) -> str:
    networks, costs = _titles(comparison)
    totals = [
        [row.label, row.quantity.unit(comparison.case), *_shown(row), _VERDICTS[row.agrees]]
        for row in comparison.totals
    ]
    parts = [
        f"{networks} (areas in m2, duties in kW)\n{_networks_text(comparison)}",
        f"{costs}\n{grid([['', '', *_COLUMNS, 'Check'], *totals], [False, False, True, True, True, False])}",
        "\n".join(wrap(line, "- ") for line in _remarks(comparison)),
    ]
    return "\n\n".join(parts)


def _remarks(comparison: Comparison) -> list[str]:
    return [ASSUMPTIONS[comparison.number], *comparison.differences]


def _networks_text(comparison: Comparison) -> str:
    """A line for each match, with its assigned area, its area and its duty under each of the three columns."""
    widths = (5, 5, 7)

    def group(cells: Iterable[str]) -> str:
        return " ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True))

    symbols = group(_IN_TERMINAL.values())
    lines = [["", *(f"| {name}" for name in _COLUMNS), "| Check"]]
    for period, matches in comparison.units.items():
        lines.append([period, *[f"| {symbols}"] * len(_COLUMNS), "|"])
        for match, rows in matches.items():
            groups = zip(*(_shown(rows[key]) for key in _IN_TERMINAL), strict=True)
            checks = [row.agrees for row in rows.values() if row.agrees is not None]
            verdict = _VERDICTS[all(checks) if checks else None]
            lines.append([f"  {match_label(match)}", *(f"| {group(cells)}" for cells in groups), f"| {verdict}"])
    return grid(lines, [False] * len(lines[0]))


def _workbook(comparisons: Sequence[Comparison]) -> bytes:
    book = style.new_workbook()
    page = Page(book, "Summary", "The published results beside ours", last_column=2)
    page.widen(2, 110, widest=110)
    page.facts({"Outcome": _verdict(comparisons)})
    page.facts(_COLUMNS)
    for comparison in comparisons:
        page.heading(f"Example {comparison.number}")
        page.paragraphs(_remarks(comparison), "text")
        networks, costs = _titles(comparison)
        units = [
            ({"Period": period, "Match": match_label(match)}, row)
            for period, matches in comparison.units.items()
            for match, rows in matches.items()
            for row in rows.values()
        ]
        _add_sheet(book, networks, comparison, units)
        _add_sheet(book, costs, comparison, [({}, row) for row in comparison.totals])
    page.finish()
    return style.to_bytes(book)


def _add_sheet(
    book: Workbook, title: str, comparison: Comparison, rows: Sequence[tuple[Mapping[str, str], Row]]
) -> None:
    labels = [*rows[0][0], "Figure", "Unit"]
    headers = [*labels, *_COLUMNS, "Tolerance", "Check"]
    page = Page(book, title.partition(":")[0], title, last_column=len(headers))
    header_row = page.row
    for column, header in enumerate(headers, start=1):
        page.header(column, header, right=len(labels) < column < len(headers))
    for place, row in rows:
        page.row += 1
        role: Role = "flag" if row.agrees is False else "strong" if row.label == "Device" else "body"
        texts = (*place.values(), row.label, row.quantity.unit(comparison.case) or None)
        figures = (row.published, row.rated, row.own, row.tolerance or None if row.agrees is not None else None)
        cells = [*((text, Quantity.TEXT) for text in texts), *((figure, row.quantity) for figure in figures)]
        for column, (value, quantity) in enumerate([*cells, (_VERDICTS[row.agrees] or None, Quantity.TEXT)], start=1):
            page.value(column, value, quantity, role)
    page.finish(header_row=header_row, landscape=False)
