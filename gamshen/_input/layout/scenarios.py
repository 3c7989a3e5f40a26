"""Finding the Scenarios table. Its rows name sheets and columns, so they must never be searched for headers."""

import re

from ..._schema.scenarios import SCENARIOS
from ..._schema.text.words import label_key
from ..files import Book
from ..files.cells import Cell
from .labels import parse_label

# The header is looked for among this many filled rows.
_GLANCE = 10


def scenario_header(book: Book, name: str) -> dict[str, Cell] | None:
    """The header's cells by label, if this sheet holds scenarios. One of that name may also hold periods or notes."""
    if not re.fullmatch(SCENARIOS.sheet_names, label_key(name)):
        return None
    for row in book.sheet(name, _GLANCE).rows.values():
        labels = ((parse_label(cell.text, SCENARIOS.fields), cell) for cell in reversed(row.values()))
        header = {label.field.label: cell for label, cell in labels if label}
        if any(header.keys() >= set(signature) for signature in SCENARIOS.signatures):
            return header
    return None
