"""The Streams table."""

import re
from collections import defaultdict
from collections.abc import Sequence

from .._core.case import Stream
from .blocks import Placed
from .fluids import Fluids, is_sound, required
from .grid import Fault
from .limits import MAX_STREAMS
from .periods import Periods
from .precision import span, tidy
from .reader import Reader
from .tables import Record
from .text.numerals import parse_numeral
from .text.words import is_blank, is_misspelling, label_key

NEEDS = (("Stream",), ("T in",), ("T out",), ("F", "Duty", "Mass flow"))

_OFF = {"off", "shutdown", "offline", "idle", "notrunning", "standby"}
_HOT = re.compile("h|hot(?:stream|process)?|(?:hot)?condens(?:ing|er|ation)|source")
_COLD = re.compile(
    "c|cold(?:stream|process)?|(?:cold)?(?:(?:re)?boil(?:ing|er)|evaporat(?:ing|or|ion)|vapori[sz]ing)|sink"
)
_FLOWS = ("F", "Duty", "Mass flow")
# Between a duty and F times the change of temperature: what passes as the same, and what as rounding.
_SAME, _ROUNDED = 0.002, 0.03


def read_streams(reader: Reader, rows: Sequence[Placed], periods: Periods) -> Fluids[Stream]:
    streams: Fluids[Stream] = Fluids()
    has_periods = len(periods.cells) > 1 and any(row.period for row in rows)
    for row in rows:
        if not row.name:
            if not _is_off(reader, row.record):
                reader.error(row.record.address("Stream"), "this stream has no name. Give it one, or delete the row.")
            continue
        name, keys = streams.name(row.name), periods.meant_by(row.period)
        if has_periods and not row.period:
            if not _is_off(reader, row.record):
                reader.error(row.record.address("Period"), f'{name} has no period. Type its name, or "all".')
            continue
        during = periods.during(keys[0]) if len(keys) == 1 else ""
        stream = None if _is_off(reader, row.record) else _stream(reader, row, name, during)
        for key in keys:
            streams.add(reader, periods, key, row, stream)
    streams.check_count(reader, periods, MAX_STREAMS, "streams")
    periods.report_unused(period for period, _ in streams.records)
    _check_spelling(reader, streams)
    return streams


def _is_off(reader: Reader, record: Record) -> bool:
    """Marked so, or with no flow, or with nothing but blanks and zeros."""
    typed = [entry.cell for entries in record.entries.values() for entry in entries if entry.column.field.quantity]
    if reader.flag(record, "Active") is False or any(
        label_key(c.text) in _OFF for c in typed if isinstance(c.value, str)
    ):
        return True
    if (kind := record.cell("Type")) and label_key(kind.text) in _OFF:
        return True
    flows = [entry.cell for label in _FLOWS for entry in record.entries.get(label, ())]
    # A dash is how accounts write zero. `n/a` may as well mean that the flow is not known.
    flows = [cell for cell in flows if not (is_blank(cell.text) and label_key(cell.text))]
    return all(_is_nothing(cell.text) for cell in flows or filter(None, map(record.cell, ("T in", "T out"))))


def _is_nothing(text: str) -> bool:
    numeral = parse_numeral(text)
    return 0 in numeral[:2] if numeral else is_blank(text)


def _stream(reader: Reader, row: Placed, name: str, during: str) -> Stream | None:
    record, remedy = row.record, f"Fill it in, or delete the row if {name} is off{' then' if during else ''}."
    t_in, t_out = (
        required(
            reader, record, label, reader.value(record, label), f"{name} has no {end} temperature{during}. {remedy}"
        )
        for label, end in (("T in", "supply"), ("T out", "target"))
    )
    h, is_hot = reader.positive(record, "h"), _type(reader, row)
    if t_in == t_out:
        duty = _latent_duty(reader, record, f"{name} enters and leaves at one temperature{during}")
        if is_hot is None and is_sound(duty):
            remedy = "Give it a Type: hot if it condenses, cold if it boils."
            reader.error(record.address("Type"), f"{name} enters and leaves at one temperature{during}. {remedy}")
            return None
    else:
        duty = _sensible_duty(reader, record, span(t_in, t_out), f"{name}{during}")
        if is_sound(t_in, t_out) and is_hot not in (None, t_in > t_out):
            marked, change = ("hot", "heated") if is_hot else ("cold", "cooled")
            text = f"{name} is marked {marked}, but is {change}{during}. Swap its temperatures, or change its type."
            reader.error(record.address("Type" if record.cell("Type") else "T in"), text)
        is_hot = t_in > t_out
    return Stream(name, bool(is_hot), t_in, t_out, duty, h) if is_sound(t_in, t_out, duty) else None


def _type(reader: Reader, row: Placed) -> bool | None:
    """Other words, such as `liquid`, say nothing of the side."""
    cell = reader.word(row.record, "Type")
    key = label_key(cell.text) if cell and not isinstance(cell.value, Fault) else ""
    if cell and ("utility" in key or key in ("hu", "cu")):
        reader.error(cell, "this is a utility. Move it to the Utilities sheet.")
    return True if _HOT.fullmatch(key) else False if _COLD.fullmatch(key) else row.is_hot


def _flow(reader: Reader, record: Record, label: str) -> float | None:
    value = reader.value(record, label)
    if value is not None and value < 0:
        return reader.error(
            record.address(label), f"{label} is negative. Drop the sign: the temperatures give the direction."
        )
    return value or None


def _by_mass(reader: Reader, record: Record, label: str) -> float | None:
    if not record.cell(label) or (flow := _flow(reader, record, "Mass flow")) is None:
        return None
    return flow * (reader.positive(record, label) or 0.0)


def _latent_duty(reader: Reader, record: Record, statement: str) -> float:
    if duty := reader.value(record, "Duty") or _by_mass(reader, record, "Latent heat"):
        return tidy(abs(duty))
    remedy = "If it condenses or boils, give its Duty (kW) and Type. If it is off, set its flow to 0."
    return reader.error(record.address("Duty" if record.header.has("Duty") else "T out"), f"{statement}. {remedy}")


def _sensible_duty(reader: Reader, record: Record, change: float, subject: str) -> float:
    capacity, given = _flow(reader, record, "F"), reader.value(record, "Duty")
    if capacity is None and (latent := record.cell("Latent heat")) and not _is_nothing(latent.text) and not given:
        text = f"{subject} has a latent heat and changes temperature too. Make it two streams, or give its Duty."
        return reader.error(latent, text)
    if capacity is None and not given:
        capacity = _by_mass(reader, record, "Specific heat")
    if capacity is None:
        lacks = "Specific heat" if record.cell("Mass flow") else next(filter(record.header.has, _FLOWS))
        text = f"{subject} has no {lacks if len(lacks) == 1 else lacks.lower()}. Fill it in, or type 0 if it is off."
        return abs(given) if given else reader.error(record.address(lacks), text)
    duty = tidy(capacity * change)
    gap = abs(abs(given) - duty) if given is not None else 0.0
    if given is not None and gap > _SAME * duty:
        text = f"the duty of {subject} is {abs(given):,.6g} kW, but its F and temperatures give {duty:,.6g} kW."
        if gap > _ROUNDED * duty:
            return reader.error(record.address("Duty"), f"{text} Correct or clear one of them.")
        reader.warn(record.address("Duty"), f"{text} F was used.")
    return duty


def _check_spelling(reader: Reader, streams: Fluids[Stream]) -> None:
    """Two streams of nearly one name that never share a period may be one stream, mistyped."""
    periods = defaultdict(set)
    for period, key in streams.records:
        periods[key].add(period)
    keys = sorted(periods, key=lambda key: -len(periods[key]))[: 2 * MAX_STREAMS]
    for n, key in enumerate(keys):
        for other in keys[:n] if len(periods[key]) == 1 else ():
            cell, usual = streams.names[key], streams.names[other].text
            if periods[key].isdisjoint(periods[other]) and is_misspelling(cell.text, usual):
                reader.warn(cell, f'"{cell.text}" was read as a stream of its own. Did you mean "{usual}"?')
                break
