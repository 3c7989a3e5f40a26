"""The paper's Tables 2, 3, 6, 7, 9 and 10 beside ours, as terminal text and as a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook

from ..._core.case import Case
from ..._core.design import Design
from ..._core.network import Match
from ..._files import check_writable, write_atomically
from ..._output.tables.operation import match_label
from ..._output.tables.table import Quantity
from ..._output.tables.text import facts_text, grid, plain, wrap
from ..._output.workbooks import style
from ..._output.workbooks.page import Page, Role
from ..._paper.examples import ASSUMPTIONS, CITATION, example_case
from ..._paper.published import EXAMPLES
from .comparison import Comparison, Row, compare

_COLUMNS = {
    "Published": f"As printed in {CITATION}.",
    "Rated": "The published duties and splits, through our rating and merge. This column is checked against the first.",
    "Own solve": "The paper's method from the stream data alone, with the built-in solver and seed 0.",
}
_CHECK = "Check of Rated"
_VERDICTS = {True: "ok", False: "DIFFERS", None: ""}
_IN_TERMINAL = {"installed_area": "As", "area": "area", "duty": "q"}
_LABEL_COLUMNS = 2
_MATCHES_IN_A_BLOCK = 3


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
    from ..._options import Options
    from ..solve import synthesize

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
    return [row.quantity.show(value) for value in row.figures]


def _match_verdict(rows: Mapping[str, Row]) -> str:
    checks = [row.agrees for row in rows.values() if row.agrees is not None]
    return _VERDICTS[all(checks) if checks else None]


def _example_text(comparison: Comparison) -> str:
    networks, costs = _titles(comparison)
    totals = [
        [row.label, row.quantity.unit(comparison.case), *_shown(row), _VERDICTS[row.agrees]]
        for row in comparison.totals
    ]
    parts = [
        f"{networks} (areas in m2, duties in kW)\n{_networks_text(comparison)}",
        f"{costs}\n{grid([['', '', *_COLUMNS, _CHECK], *totals], [False, False, True, True, True, False])}",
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
    lines = [["", *(f"| {name}" for name in _COLUMNS), f"| {_CHECK}"]]
    for period, matches in comparison.units.items():
        lines.append([period, *[f"| {symbols}"] * len(_COLUMNS), "|"])
        for match, rows in matches.items():
            groups = zip(*(_shown(rows[key]) for key in _IN_TERMINAL), strict=True)
            verdict = _match_verdict(rows)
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
        _add_networks(book, comparison)
        _add_costs(book, comparison)
    page.finish()
    return style.to_bytes(book)


def _page(book: Workbook, title: str, last_column: int) -> Page:
    return Page(book, title.partition(":")[0], title, last_column=last_column)


def _write_figures(page: Page, first: int, row: Row) -> None:
    role: Role = "flag" if row.agrees is False else "body"
    for column, figure in enumerate(row.figures, start=first):
        page.value(column, figure, row.quantity, role)


def _write_label(page: Page, row: Row, case: Case) -> None:
    page.value(1, row.label, Quantity.TEXT)
    page.value(2, row.quantity.unit(case) or None, Quantity.TEXT)


def _add_networks(book: Workbook, comparison: Comparison) -> None:
    """Laid out as in the paper, with three columns for each of its one."""
    page = _page(book, _titles(comparison)[0], _LABEL_COLUMNS + len(_COLUMNS) * _MATCHES_IN_A_BLOCK)
    for period, matches in comparison.units.items():
        items = list(matches.items())
        for start in range(0, len(items), _MATCHES_IN_A_BLOCK):
            page.heading(f"{period}, continued" if start else period)
            _write_block(page, comparison.case, dict(items[start : start + _MATCHES_IN_A_BLOCK]))
    page.finish(label_columns=_LABEL_COLUMNS)


def _write_block(page: Page, case: Case, matches: Mapping[Match, Mapping[str, Row]]) -> None:
    firsts = {match: _LABEL_COLUMNS + 1 + n * len(_COLUMNS) for n, match in enumerate(matches)}
    page.header(1, "Match", right=False, through=_LABEL_COLUMNS)
    for match, first in firsts.items():
        page.header(first, match_label(match), right=False, through=first + len(_COLUMNS) - 1)
    page.row += 1
    for column, text in enumerate(("Figure", "Unit", *list(_COLUMNS) * len(matches)), start=1):
        page.header(column, text, right=column > _LABEL_COLUMNS)
    for line in zip(*(rows.values() for rows in matches.values()), strict=True):
        page.row += 1
        _write_label(page, line[0], case)
        for first, row in zip(firsts.values(), line, strict=True):
            _write_figures(page, first, row)
    page.row += 1
    page.value(1, "Check", Quantity.TEXT, "strong", through=_LABEL_COLUMNS)
    for match, first in firsts.items():
        for offset, verdict in enumerate((None, _match_verdict(matches[match]) or None, None)):
            page.value(first + offset, verdict, Quantity.COUNT, "strong")
    page.row += 2


def _add_costs(book: Workbook, comparison: Comparison) -> None:
    headers = ["Figure", "Unit", *_COLUMNS, "Tolerance", _CHECK]
    page = _page(book, _titles(comparison)[1], len(headers))
    header_row = page.row
    for column, header in enumerate(headers, start=1):
        page.header(column, header, right=_LABEL_COLUMNS < column < len(headers))
    for row in comparison.totals:
        page.row += 1
        _write_label(page, row, comparison.case)
        _write_figures(page, _LABEL_COLUMNS + 1, row)
        page.value(len(headers) - 1, row.tolerance or None, row.quantity)
        page.value(len(headers), _VERDICTS[row.agrees] or None, Quantity.TEXT)
    page.finish(header_row=header_row)
