"""A case and its scenarios. Each scenario is the same file, read once more with some of its cells changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..._core.case import Case
from ..._core.lists import listing
from ..._errors import InputError
from ..._schema.scenarios import SCENARIOS
from ..figures.assumptions import Assumptions
from ..figures.numbers import Figures
from ..files import Book, Source, open_book
from ..layout.book import Layout
from ..messages import Messages
from ..plant.case import Plant, read_plant
from ..read import Reading, read_book
from .changes import Change, read_changes
from .editing import Editor


@dataclass(frozen=True)
class ChangedCase:
    """The case under one scenario. `changes` are in words, and `place` names their cells for a message."""

    name: str
    case: Case
    changes: tuple[str, ...]
    place: str


def read_scenarios(source: Source) -> tuple[Reading, list[ChangedCase]]:
    """Raises InputError with every problem of the case or, if it has none, of its scenarios."""
    with open_book(source) as book:
        layout, figures, base, _ = read_book(book)
        of_base, messages = layout.warnings(), Messages(book.name, is_draft=False)
        scenarios = read_changes(book, layout, messages)
        if not scenarios and not messages.errors:
            text = f"there are no scenarios. List them on a sheet named Scenarios, with the columns {SCENARIOS.needed}."
            messages.error("", text)
        found = [_changed(book, base, figures.assumed, name, own, messages) for name, own in scenarios.items()]
    messages.stop_if_wrong()
    # What the case itself was warned of is not repeated for each scenario.
    known = tuple(line.partition(": ")[2] for line in of_base)
    warnings = [line for line in of_base if "`gamshen compare` reads it" not in line]
    warnings += [line for line in messages.first_warnings() if not line.endswith(known)]
    return Reading(base.case, tuple(warnings)), found


def _changed(
    book: Book, base: Plant, assumed: Assumptions, name: str, changes: Sequence[Change], messages: Messages
) -> ChangedCase:
    """The reader's errors and warnings are passed on to `messages`, each with a cell of this scenario."""
    own, case = Messages(book.name, is_draft=False), base.case
    layout, figures = Layout(book, own), Figures(own, assumed)
    editor = Editor(changes, layout, figures, base)
    editor.edit_tables()
    try:
        plant = read_plant(figures, layout, book.stem, None, editor.edit_fluids)
        case = replace(plant.case, placeholders=case.placeholders)
    except InputError:
        pass  # Its problems are in `own`.
    place = messages.place(listing((change.value.address for change in changes), 3))
    if case == base.case and not own.errors:
        own.warn(changes[0].value, f'the scenario "{name}" leaves the case as it is.')
    for lines, passed_on in ((own.errors, messages.errors), (own.warnings, messages.warnings)):
        for line in lines:
            rest = line.removeprefix(f"{book.name}, ")
            is_own_cell = rest.startswith(f"{changes[0].value.sheet}!")
            passed_on[line if is_own_cell else f'{place}: under "{name}", {rest}'] = None
    return ChangedCase(name, case, tuple(editor.made[change] for change in changes if change in editor.made), place)
