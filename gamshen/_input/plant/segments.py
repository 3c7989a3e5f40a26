"""One row of the Streams table: a stream, or a segment of one."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from ..._core.fluids import Segment
from ..._schema import STREAMS
from ..._schema.fluids import FLOWS, HEATS, PER_FLOW, SENSIBLE
from ..._schema.precision import span, tidy
from ..._schema.text.numerals import parse_numeral
from ..._schema.text.sides import stream_side
from ..._schema.text.words import OFF, is_blank, label_key
from ..figures.numbers import Figures, is_sound
from ..files.cells import Cell, Fault
from ..layout.headers import strangers_in
from ..layout.placing import Placed
from ..layout.tables import Record
from .fluids import lacks_column

OF_SEGMENT = tuple(field for field in STREAMS.fields if field.attribute in Segment._fields)
# Between a duty and F times the change of temperature: what passes as the same, and what as rounding.
_SAME, _ROUNDED = 0.002, 0.03
# In K. A fall of pressure lets a stream that boils leave this much cooler.
_GLIDE = 5.0
_SEGMENTS = "Give it a row for each segment, under one name: one that condenses or boils has one temperature twice."
_LATENT = ("Latent heat", "Molar latent heat")
# Headers that, with no unit, may be F or a specific heat; and unknown ones that may be a flow.
_MAY_BE_HEAT = re.compile("(?:effective|average|avg|mean)?cp(?:[hc]|hot|cold)?|(?:heat)?capacity(?:cp)?")
_MAY_BE_FLOW = re.compile("flow(?!sheet|diagram)|throughput|^mass|rate$|durchsatz|vazao|caudal|debit")


@dataclass(slots=True)
class Piece:
    """`is_hot` is None for one at one temperature whose side is still open. `signs` are those of its typed heats."""

    row: Placed
    segment: Segment
    is_hot: bool | None
    is_marked: bool
    signs: dict[str, int]


def is_off(figures: Figures, record: Record) -> bool:
    """Marked so, or with no flow, or with nothing but blanks and zeros."""
    cells = record.cells("T in", "T out", *HEATS, "Specific heat", "Latent heat", "h", "Type")
    words = (cell.value for cell in cells if isinstance(cell.value, str))
    if figures.flag(record, "Active") is False or not OFF.isdisjoint(map(label_key, words)):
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
    used = "F" if record.cell("F") else None if record.cell("Duty") else next(filter(record.cell, FLOWS), None)
    heats = {"Duty": given} | ({used: figures.value(record, used)} if used and (t_in != t_out or used != "F") else {})
    signs = {label: 1 if heat > 0 else -1 for label, heat in heats.items() if heat}
    return Piece(row, segment, marked if t_in == t_out else t_in > t_out, marked is not None, signs)


def _marked_side(figures: Figures, row: Placed) -> bool | None:
    """Other words, such as `liquid`, say nothing of the side."""
    if not (cell := row.record.cell("Type")):
        return row.is_hot
    side = stream_side(cell.text)
    if side is not None or isinstance(cell.value, Fault):
        figures.word(row.record, "Type")
    return row.is_hot if side is None else side


def _typed_duty(figures: Figures, record: Record) -> float | None:
    """With its sign: from the column Duty or, with no F either, from a change of enthalpy."""
    if record.cell("Duty") or record.cell("F"):
        return figures.value(record, "Duty")
    if (change := _change(figures, record, "Enthalpy")) is not None:
        return change
    if label := next(filter(record.cell, ("Specific enthalpy change", "Specific enthalpy in")), None):
        change = figures.value(record, "Specific enthalpy change") or _change(figures, record, "Specific enthalpy")
        return change and _by_flow(figures, record, (label,), change)
    return None


def _change(figures: Figures, record: Record, name: str) -> float | None:
    ends = f"{name} in", f"{name} out"
    if not all(map(record.cell, ends)):
        return None
    start, end = (figures.value(record, label) or 0.0 for label in ends)
    return tidy(end - start)


def _by_flow(figures: Figures, record: Record, heats: Sequence[str], heat: float | None = None) -> float | None:
    """A flow times one of the `heats`, by mass, mole or volume, whose value may be given as `heat`.

    Where the two are not by the same measure, a molar mass or a density links them.
    """
    links = (None, "Molar mass", "Density")  # the kg in one of each measure
    flows, own_heats = ([n for n, label in enumerate(labels) if record.cell(label)] for labels in (FLOWS, heats))
    ways = list(product(flows, own_heats))
    for f, h in sorted(ways, key=lambda way: way[0] != way[1]):
        needed = [links[f], links[h]] if f != h else [None, None]
        if all(record.cell(label) for label in needed if label):
            up, down = (figures.value(record, label) or math.nan if label else 1.0 for label in needed)
            flow = abs(figures.value(record, FLOWS[f]) or 0.0)
            return flow * (heat or figures.value(record, heats[h]) or 0.0) * up / down
    for f, h in ways[:1]:
        lacking = " and ".join(label for label in (links[f], links[h]) if label and not record.cell(label))
        text = f"{FLOWS[f]} and {heats[h]} are by different measures. Add a column for {lacking}."
        return figures.error(record.address(heats[h]), text)
    return None


def _no_latent_duty(figures: Figures, record: Record, name: str, during: str) -> float:
    remedy = "If it condenses or boils, give its Duty (kW) and Type. If it is off, set its flow to 0."
    where = record.address("Duty" if record.header.has("Duty") else "T out")
    return figures.error(where, f"{name} enters and leaves at one temperature{during}. {remedy}")


def _sensible_duty(figures: Figures, record: Record, change: float, given: float | None, subject: str) -> float:
    if not (given and record.cell("Duty")) and _is_unclear(figures, record):
        return math.nan
    capacity = abs(figures.value(record, "F") or 0.0) or None
    latent = next((cell for label in _LATENT if (cell := record.cell(label)) and not _is_nothing(cell)), None)
    if latent and change > 0:
        text = f"{subject} has a latent heat and changes temperature too."
        if capacity is None and (not given or (change > _GLIDE and any(map(record.cell, SENSIBLE)))):
            return figures.error(latent, f"{text} {_SEGMENTS}")
        if change > _GLIDE:
            figures.warn(latent, f"{text} Its heat was spread evenly, which may hide a temperature cross. {_SEGMENTS}")
    if capacity is None and not (given and record.cell("Duty")):
        capacity = _by_flow(figures, record, SENSIBLE)
    if not capacity:
        return abs(given) if given else _no_heat(figures, record, subject)
    duty = tidy(capacity * change)
    gap = abs(abs(given) - duty) if given is not None else 0.0
    if given is not None and gap > _SAME * duty:
        text = f"the duty of {subject} is {abs(given):,.6g} kW, but its F and temperatures give {duty:,.6g} kW."
        if gap > _ROUNDED * duty:
            if _is_unclear(figures, record):
                return math.nan
            once = "" if record.cell("Duty") else " Earlier releases passed over the enthalpies that give this duty."
            return figures.error(record.address("Duty"), f"{text} Correct or clear one of them.{once}")
        figures.warn(record.address("Duty"), f"{text} F was used.")
    return duty


def _is_unclear(figures: Figures, record: Record) -> bool:
    """With no unit, `CP` or an enthalpy beside a flow may be for a kg of it, and `F` beside a heat may be the flow."""
    entries = (entry for label in ("F", "Enthalpy in", "Enthalpy out") for entry in record.entries.get(label, ()))
    numerals = ((parse_numeral(cell.text), column) for cell, column in entries if not column.unit)
    if not (bare := {label_key(c.header.text): (own, c) for own, c in numerals if own and not own.unit}):
        return False
    header = record.header
    has_flow, has_heat = (any([*map(record.cell, own), *strangers_in(header, *own)]) for own in (FLOWS, SENSIBLE))
    has_flow |= any(_MAY_BE_FLOW.search(label_key(cell.text)) for cell in header.strangers)
    has_flow |= "f" in bare and len({numeral for numeral, _ in bare.values()}) > 1
    is_unclear = False
    for key, (_, column) in bare.items():
        if column.field.label != "F" and has_flow and not record.cell("F"):
            choices = "(kW) if it is the whole stream's, or else one such as (kJ/kg)"
        elif _MAY_BE_HEAT.fullmatch(key) and has_flow and not has_heat:
            choices = "(kW/K) if it is F, or else one such as (kJ/(kg K)) or (kJ/(kmol K))"
        elif key == "f" and has_heat and not has_flow:
            choices = "(kW/K) if it is F, or else one such as (kg/s) or (kmol/h)"
        else:
            continue
        text = f'"{column.header.text}" has no unit. Add {choices}. Earlier releases left out the other factor.'
        figures.error(column.header, text)
        is_unclear = True
    return is_unclear


def _no_heat(figures: Figures, record: Record, subject: str) -> float:
    """Name the cell that is blank, or else the column that is missing."""
    header = record.header
    wanted = ("F", "Duty", *(PER_FLOW if any(map(record.cell, FLOWS)) else FLOWS), "Enthalpy in")
    if not (label := next(filter(header.has, wanted), None)):
        return lacks_column(figures.messages, header, wanted[2:3])
    label = label.replace(" in", " out") if record.cell(label) else label
    text = f"{subject} has no {label if label == 'F' else label.lower()}. Fill it in, or type 0 if it is off."
    return figures.error(record.address(label), text)


def check_signs(figures: Figures, pieces: Sequence[Piece], label: str) -> None:
    """Where a heat is signed, either way round, each sign has to agree with its row. It gives a side that is open."""
    signed = [(piece, piece.signs[label]) for piece in pieces if label in piece.signs]
    if all(sign > 0 for _, sign in signed):
        return
    sided = [(piece.is_hot, sign) for piece, sign in signed if piece.is_hot is not None]
    what = label if label == "F" else label.lower()
    if len({is_hot for is_hot, _ in sided}) > 1 and all(sign < 0 for _, sign in signed):
        text = f"the {what} is negative for hot and for cold streams alike. Their temperatures gave the direction."
        figures.warn(signed[0][0].row.record.address(label), text)
        return
    hot_sign = 1 if sum(sign if is_hot else -sign for is_hot, sign in sided) > 0 else -1
    negative = [piece for piece, sign in signed if sign < 0]
    if label != "Duty" and len(negative) <= sum(is_hot != (sign == hot_sign) for is_hot, sign in sided):
        for piece in negative:  # They are more likely slips than the others are.
            text = f"{label} is negative, and that of other streams on its side is not. Drop the sign."
            figures.error(piece.row.record.address(label), text)
        return
    for piece, sign in signed:
        is_hot, where = sign == hot_sign, piece.row.record.address(label)
        if piece.is_hot is None:
            piece.is_hot = is_hot if sided else None
        elif piece.is_hot != is_hot:
            said, shown = ("hot", "cold") if is_hot else ("cold", "hot")
            text = f"the sign of this {what} says that the stream is {said}, but"
            if piece.is_marked:
                figures.warn(where, f"{text} its type says {shown}. It was read as {shown}.")
            else:
                remedy = "Give its Type: cold if it boils, hot if it condenses. Or correct the sign."
                remedy = remedy if label == "Duty" else "Correct the sign or the temperatures."
                figures.error(where, f"{text} its temperatures say {shown}. {remedy}")
