"""Looking up the streams and utilities that other sheets name."""

import re
from collections.abc import Iterable, Mapping
from itertools import product

from ..._core.fluids import Fluid, Stream, Utility
from ..._core.lists import listing
from ..._schema.text.words import name_key, suggestion
from ..figures.numbers import Figures
from ..files.cells import Cell, Fault
from ..layout.tables import Record
from .fluids import Fluids

Pair = tuple[str, str]


class Names:
    """Every stream and utility, and the sides on which each is ever found. One that is always off has none."""

    def __init__(self, figures: Figures, streams: Fluids[Stream], utilities: Fluids[Utility]) -> None:
        self._figures = figures
        self.utilities = {cell.text for cell in utilities.typed.values()}
        self._aliases: dict[str, str] = {}
        self.sides: dict[str, set[bool]] = {}
        groups: Iterable[Mapping[str, Fluid]] = (*streams.by_period.values(), *utilities.by_period.values())
        for fluid in (fluid for group in groups for fluid in group.values()):
            is_both = isinstance(fluid, Utility) and fluid.credit is not None
            self.sides.setdefault(fluid.name, set()).update((fluid.is_hot, fluid.is_hot and not is_both))
        self._meanings = {name_key(name): [name] for name in self.sides}
        self._meanings |= {key: [cell.text] for key, cell in (utilities.typed | streams.typed).items()}
        self._meanings |= {key: list(names) for key, names in streams.named.items()}
        for key in streams.typed.keys() & utilities.typed.keys():
            cell, other = utilities.typed[key], streams.typed[key]
            figures.error(cell, f"{cell.text} is also the name of a stream, in {other.address}. Rename one of them.")

    def add_alias(self, alias: str, name: str) -> None:
        """A label of the export. One of the case's own names comes first."""
        self._meanings.setdefault(name_key(alias), [name])
        self._aliases[name_key(alias)] = name

    def knows(self, text: str) -> bool:
        return name_key(text) in self._meanings

    def all(self, cell: Cell, is_hot: bool | None = None) -> list[str]:
        """Those that a cell names, on one side or on either. A name that was repeated stands for all that bore it."""

        def fitting(names: Iterable[str]) -> list[str]:
            return [name for name in names if is_hot is None or is_hot in self.sides.get(name, {is_hot})]

        meanings = self._meanings.get(name_key(cell.text), [])
        if meanings and not fitting(meanings):
            side, column = ("cold", "Hot") if is_hot else ("hot", "Cold")
            labelled = fitting(filter(None, [self._aliases.get(name_key(cell.text))]))
            remedy = f"If it is the export's label, type {labelled[0]} instead. Else swap" if labelled else "Swap"
            self._figures.error(cell, f"{meanings[0]} is {side}, but stands under {column}. {remedy} the two names.")
        elif not meanings and not isinstance(cell.value, Fault):
            choices = fitting(dict.fromkeys(name for names in self._meanings.values() for name in names))
            self._figures.error(cell, f'there is no stream or utility "{cell.text}". {suggestion(cell.text, choices)}')
        return fitting(meanings)

    def one(self, cell: Cell, is_hot: bool | None = None) -> str | None:
        names = self.all(cell, is_hot)
        names = [name for name in names if name_key(name) == name_key(cell.text)] or names
        if len(names) > 1:
            quoted = listing(f'"{name}"' for name in names)
            self._figures.error(cell, f'"{cell.text}" is the name of both {quoted}. Type the one that is meant.')
        return names[0] if len(names) == 1 else None

    def pairs(self, record: Record) -> list[Pair]:
        """All that a rule in this row holds for."""
        cells = self._cells(record)
        return list(product(self.all(cells[0], True), self.all(cells[1], False))) if cells else []

    def pair(self, record: Record) -> Pair | None:
        """The two sides of the unit in this row."""
        if not (cells := self._cells(record)):
            return None
        hot, cold = self.one(cells[0], True), self.one(cells[1], False)
        if hot in self.utilities and cold in self.utilities:
            self._figures.error(cells[0], f"{hot} and {cold} are both utilities. Delete the row.")
            return None
        return (hot, cold) if hot and cold else None

    def _cells(self, record: Record) -> tuple[Cell, Cell] | None:
        hot, cold = self._figures.word(record, "Hot"), self._figures.word(record, "Cold")
        if not (hot or cold) and (joined := self._figures.word(record, "Match")):
            hot, cold = self._parted(joined)
        if not (hot and cold):
            text = "this row needs both a hot and a cold name. Fill them in, or delete the row."
            self._figures.error(record.address("Cold" if hot else "Hot"), text)
            return None
        return hot, cold

    def _parted(self, cell: Cell) -> tuple[Cell | None, Cell | None]:
        """`H1-C2` as two cells. Names may have dashes of their own."""
        cuts = [(cell.text[: cut.start()], cell.text[cut.end() :]) for cut in re.finditer("->|[-–—/,;:→]", cell.text)]
        best = max(cuts, key=lambda parts: sum(map(self.knows, parts)), default=None)
        return (cell._replace(value=best[0].strip()), cell._replace(value=best[1].strip())) if best else (None, None)

    def listed(self, cell: Cell, owner: str) -> list[Cell]:
        """`C1, C2 and C3` as three cells. Names may have commas and spaces of their own, or the `owner` before them."""
        texts = [cell.text]
        for separator in (r"[;|]", r",", r"[/&+]| and | or ", r" "):
            texts = [part for text in texts for part in ([text] if self.knows(text) else re.split(separator, text))]
            texts = [text.strip() if self.knows(text) else text.strip(" []{}'\"") for text in texts]
        texts = [text if self.knows(text) else text.removeprefix(f"{owner}-") for text in texts]
        return [cell._replace(value=text) for text in texts if text]
