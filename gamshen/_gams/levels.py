"""A network as a point of the model."""

from .._core.exchanger import RatedUnit
from .._core.fluids import Stream
from .._core.labels import Labels
from .._core.rating import RatedNetwork
from .._model.data import Key, Records

Levels = dict[str, Records]

_SUFFIXES = {"exchanger": "", "heater": "s", "cooler": "w"}


def network_levels(rated: RatedNetwork, labels: Labels) -> Levels:
    """Every level of a network in the paper's superstructure, but for the end differences, which Eqs. 29-32 give."""
    levels: Levels = {name: {} for name in "y ys yw q qs qw area areas areaw rh rc th tc ths tcs".split()}  # noqa: SIM905
    levels["TAC"] = {(): rated.tac}
    for name, index in (("left_h", "i"), ("left_c", "j")):
        soft = {label: s for label, s in labels.of(rated.period, index).items() if isinstance(s, Stream)}
        levels[name] = {(label,): s.duty - rated.exchanged(s) for label, s in soft.items() if s.must_reach is not None}
    exchangers = {}
    for unit in rated.units:
        key, suffix = _key(unit, labels), _SUFFIXES[unit.kind]
        for name, level in (("y", 1.0), ("q", unit.duty), ("area", unit.area)):
            levels[name + suffix][key] = level
        if unit.kind == "exchanger":
            exchangers[key] = unit
    for index in "ij":
        streams = labels.of(rated.period, index)
        for label in labels.members(index):
            stream = streams.get(label)
            _follow(stream if isinstance(stream, Stream) else None, index == "i", label, exchangers, labels, levels)
    return levels


def _key(unit: RatedUnit, labels: Labels) -> Key:
    hot = labels.by_name["m" if unit.kind == "heater" else "i"][unit.match.hot]
    cold = labels.by_name["n" if unit.kind == "cooler" else "j"][unit.match.cold]
    return (hot, cold, labels.stage(unit.match.stage)) if unit.kind == "exchanger" else (hot, cold)


def _follow(
    stream: Stream | None, is_hot: bool, label: str, exchangers: dict[Key, RatedUnit], labels: Labels, levels: Levels
) -> None:
    """Set one stream's temperatures and fractions. A stream that is off stays at zero, where its bounds hold it."""
    boundary, outlet, fraction = (levels[name] for name in (("th", "ths", "rh") if is_hot else ("tc", "tcs", "rc")))
    partners = labels.members("j" if is_hot else "i")
    temperature = stream.t_in if stream else 0.0
    boundary[label, labels.stage(1 if is_hot else labels.stages + 1)] = temperature
    for number in range(1, labels.stages + 1) if is_hot else range(labels.stages, 0, -1):
        stage = labels.stage(number)
        keys: list[Key] = [(label, other, stage) if is_hot else (other, label, stage) for other in partners]
        sides = {key: unit.hot if is_hot else unit.cold for key in keys if (unit := exchangers.get(key))}
        # What passes the stage by does so, in the model, through the absent exchangers.
        passing = max(0.0, 1 - sum(side.fraction or 0.0 for side in sides.values()))
        for key in keys:
            side = sides.get(key)
            outlet[key] = side.t_out if side else temperature
            fraction[key] = (side.fraction or 0.0) if side else passing / (len(keys) - len(sides))
        temperature = next((side.t_mixed for side in sides.values()), temperature)
        boundary[label, labels.stage(number + 1 if is_hot else number)] = temperature
