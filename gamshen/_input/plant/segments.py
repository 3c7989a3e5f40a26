"""One row of the Streams table: a stream, or a segment of one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from ..._core.fluids import Segment
from ..._schema import STREAMS
from ..._schema.fluids import FLOWS
from ..._schema.precision import span, tidy
from ..._schema.text.numerals import parse_numeral
from ..._schema.text.sides import stream_side
from ..._schema.text.words import is_blank, label_key
from ..figures.numbers import Figures, is_sound
from ..files.cells import Cell, Fault
from ..layout.placing import Placed
from ..layout.tables import Record

OF_SEGMENT = tuple(field for field in STREAMS.fields if field.attribute in Segment._fields)
_OFF = {"off", "shutdown", "offline", "idle", "notrunning", "standby"}
# Between a duty and F times the change of temperature: what passes as the same, and what as rounding.
_SAME, _ROUNDED = 0.002, 0.03
# In K. A fall of pressure lets a stream that boils leave this much cooler.
_GLIDE = 5.0
_SEGMENTS = "Give it a row for each segment, under one name: one that condenses or boils has one temperature twice."
# The heats that go with a flow by mass, by mole and by volume.
_SENSIBLE = ("Specific heat", "Molar heat capacity", "Volumetric heat capacity")
_LATENT = ("Latent heat", "Molar latent heat")


@dataclass(slots=True)
class Piece:
    """`is_hot` is None for one at one temperature whose side is still open. `sign` is that of its typed duty, or 0."""

    row: Placed
    segment: Segment
    is_hot: bool | None
    is_marked: bool
    sign: int


def is_off(figures: Figures, record: Record) -> bool:
    """Marked so, or with no flow, or with nothing but blanks and zeros."""
    words = (cell.value for cell in (*record.figures, record.cell("Type")) if cell and isinstance(cell.value, str))
    if figures.flag(record, "Active") is False or not _OFF.isdisjoint(map(label_key, words)):
        return True
    flows = record.cells("F", "Duty", "Mass flow") or record.cells(*FLOWS, "Enthalpy in", "Enthalpy out")
    # A dash is how accounts write zero. `n/a` may as well mean that the flow is not known.
    flows = [cell for cell in flows if not (is_blank(cell.text) and label_key(cell.text))]
    return all(map(_is_nothing, flows or filter(None, map(record.cell, ("T in", "T out")))))


def _is_nothing(cell: Cell) -> bool:
    if isinstance(cell.value, float):
        return not cell.value
    numeral = parse_numeral(cell.text)
    return 0 in numeral[:2] if numeral else is_blank(cell.text)


def read_piece(figures: Figures, row: Placed, name: str, during: str) -> Piece | None:
    record, subject = row.record, f"{name}{during}"
    t_in, t_out = figures.value(record, "T in"), figures.value(record, "T out")
    if t_in is None or t_out is None:
        remedy = f"Fill it in, or delete the row if {name} is off{' then' if during else ''}."
        for label, end, value in (("T in", "supply", t_in), ("T out", "target", t_out)):
            if value is None:
                figures.error(record.address(label), f"{name} has no {end} temperature{during}. {remedy}")
        t_in = t_out = math.nan
    marked, given = _marked_side(figures, row), _typed_duty(figures, record)
    if t_in != t_out and is_sound(t_in, t_out) and marked not in (None, t_in > t_out):
        side, change, phase = ("hot", "heated", "condense") if marked else ("cold", "cooled", "boil")
        where = record.address("Type" if record.cell("Type") else "T in")
        text = f"{name} is marked {side}, but is {change}{during}"
        if not given or abs(t_in - t_out) > _GLIDE:
            figures.error(where, f"{text}. Swap its temperatures, or change its type.")
            return None
        t_in = t_out = min(t_in, t_out) if marked else max(t_in, t_out)
        figures.warn(where, f"{text}. It was taken to {phase} at {figures.assumed.shown.show(t_in)}.")
    if t_in == t_out:
        duty = abs(given or _by_flow(figures, record, _LATENT) or _no_latent_duty(figures, record, name, during))
    else:
        duty = _sensible_duty(figures, record, span(t_in, t_out), given, subject)
    segment = Segment(t_in, t_out, tidy(duty) if t_in == t_out else duty, **figures.attributes([record], OF_SEGMENT))
    if not is_sound(t_in, t_out, duty):
        return None
    sign = 0 if not given else 1 if given > 0 else -1
    return Piece(row, segment, marked if t_in == t_out else t_in > t_out, marked is not None, sign)


def _marked_side(figures: Figures, row: Placed) -> bool | None:
    """Other words, such as `liquid`, say nothing of the side."""
    if not (cell := row.record.cell("Type")):
        return row.is_hot
    side = stream_side(cell.text)
    if side is not None or isinstance(cell.value, Fault):
        figures.word(row.record, "Type")
    return row.is_hot if side is None else side


def _typed_duty(figures: Figures, record: Record) -> float | None:
    if record.cell("Duty") or record.cell("F") or not (record.cell("Enthalpy in") and record.cell("Enthalpy out")):
        return figures.value(record, "Duty")
    return tidy((figures.value(record, "Enthalpy out") or 0.0) - (figures.value(record, "Enthalpy in") or 0.0))


def _flow(figures: Figures, record: Record, label: str) -> float | None:
    value = figures.value(record, label)
    if value is not None and value < 0:
        text = f"{label} is negative. Drop the sign: the temperatures give the direction."
        return figures.error(record.address(label), text)
    return value or None


def _by_flow(figures: Figures, record: Record, heats: Sequence[str]) -> float | None:
    """A flow times a heat. Where they are not by the same measure, a molar mass or a density links them."""
    links = (None, "Molar mass", "Density")  # the kg in one of each measure
    flows, own_heats = ([n for n, label in enumerate(labels) if record.cell(label)] for labels in (FLOWS, heats))
    ways = list(product(flows, own_heats))
    for f, h in sorted(ways, key=lambda way: way[0] != way[1]):
        needed = [links[f], links[h]] if f != h else [None, None]
        if all(record.cell(label) for label in needed if label):
            up, down = (figures.value(record, label) or math.nan if label else 1.0 for label in needed)
            return (_flow(figures, record, FLOWS[f]) or 0.0) * (figures.value(record, heats[h]) or 0.0) * up / down
    for f, h in ways[:1]:
        if any(column.unit for _, column in record.entries[heats[h]]):
            lacking = " and ".join(label for label in (links[f], links[h]) if label and not record.cell(label))
            text = f"{FLOWS[f]} and {heats[h]} are by different measures. Add a column for {lacking}."
            return figures.error(record.address(heats[h]), text)
        return figures.value(record, heats[h]) and math.nan
    return None


def _no_latent_duty(figures: Figures, record: Record, name: str, during: str) -> float:
    remedy = "If it condenses or boils, give its Duty (kW) and Type. If it is off, set its flow to 0."
    where = record.address("Duty" if record.header.has("Duty") else "T out")
    return figures.error(where, f"{name} enters and leaves at one temperature{during}. {remedy}")


def _sensible_duty(figures: Figures, record: Record, change: float, given: float | None, subject: str) -> float:
    capacity = _flow(figures, record, "F")
    latent = next((cell for label in _LATENT if (cell := record.cell(label)) and not _is_nothing(cell)), None)
    if latent and change > 0:
        text = f"{subject} has a latent heat and changes temperature too."
        if capacity is None and (not given or (change > _GLIDE and any(map(record.cell, _SENSIBLE)))):
            return figures.error(latent, f"{text} {_SEGMENTS}")
        if change > _GLIDE:
            figures.warn(latent, f"{text} Its heat was spread evenly, which may hide a temperature cross. {_SEGMENTS}")
    if capacity is None and not given:
        capacity = _by_flow(figures, record, _SENSIBLE)
    if not capacity:
        lacks = next((label for label in ("F", "Duty") if record.header.has(label)), None)
        lacks = lacks or ("Specific heat" if any(map(record.cell, FLOWS)) else "Mass flow")
        text = f"{subject} has no {lacks if len(lacks) == 1 else lacks.lower()}. Fill it in, or type 0 if it is off."
        return abs(given) if given else figures.error(record.address(lacks), text)
    duty = tidy(capacity * change)
    gap = abs(abs(given) - duty) if given is not None else 0.0
    if given is not None and gap > _SAME * duty:
        text = f"the duty of {subject} is {abs(given):,.6g} kW, but its F and temperatures give {duty:,.6g} kW."
        if gap > _ROUNDED * duty:
            return figures.error(record.address("Duty"), f"{text} Correct or clear one of them.")
        figures.warn(record.address("Duty"), f"{text} F was used.")
    return duty


def check_signs(figures: Figures, pieces: Sequence[Piece]) -> None:
    """Where duties are signed, either way round, each sign has to agree with its row. It gives a side that is open."""
    signed = [piece for piece in pieces if piece.sign]
    if all(piece.sign > 0 for piece in signed):
        return
    sided = [piece for piece in signed if piece.is_hot is not None]
    if len({piece.is_hot for piece in sided}) > 1 and all(piece.sign < 0 for piece in signed):
        text = "the duties of hot and of cold streams are all negative. Their temperatures gave the direction."
        figures.warn(signed[0].row.record.address("Duty"), text)
        return
    hot_sign = 1 if sum(piece.sign if piece.is_hot else -piece.sign for piece in sided) > 0 else -1
    for piece in signed:
        is_hot, record = piece.sign == hot_sign, piece.row.record
        if piece.is_hot is None:
            piece.is_hot = is_hot if sided else None
        elif piece.is_hot != is_hot:
            said, shown = ("hot", "cold") if is_hot else ("cold", "hot")
            text = f"the sign of this duty says that the stream is {said}, but"
            if piece.is_marked:
                figures.warn(record.address("Duty"), f"{text} its type says {shown}. It was read as {shown}.")
            else:
                remedy = "Give its Type: cold if it boils, hot if it condenses. Or correct the sign."
                figures.error(record.address("Duty"), f"{text} its temperatures say {shown}. {remedy}")
