"""An independent judge of a piping: it sets the valves of the JSON, lets the fluids run, and sees what they do."""

from collections import defaultdict
from graphlib import TopologicalSorter

import numpy as np
from pytest import approx

from gamshen._core.fluids import Stream


def check_piping(design, document):
    valves = {valve["tag"]: valve for valve in document["valves"]}
    tags = [pipe["valve"] for pipe in document["pipes"] if pipe["valve"]]
    assert sorted(tags) == sorted(valve["tag"] for valve in document["valves"] if valve["kind"] != "bypass")
    assert len(valves) == len(document["valves"])
    for p, period in enumerate(design.case.periods):
        for pipe in document["pipes"]:
            is_shut = bool(pipe["valve"]) and valves[pipe["valve"]]["positions"][period.name] == "shut"
            assert is_shut == (period.name not in pipe["open"])
        pipes = open_pipes(design, document, period.name)
        _check_fluids_stay_apart(pipes)
        wet = {}
        for (name, is_hot), fluid in period.sided.items():
            side = "hot" if is_hot else "cold"
            live = live_pipes(pipes, name, side)
            passed = {start[0] for start, stop, _ in live if start[2] == "in"}
            units = {s.device.name: s.unit for s in design.services[p] if s.unit.match[not is_hot] == name}
            assert passed >= units.keys()
            wet |= {(device, side): fluid for device in passed}
            if isinstance(fluid, Stream):
                _check_stream(live, units, side)
            else:
                assert all("supply" in start or "target" in stop or start[0] == stop[0] for start, stop, _ in live)
        _check_bypasses(design, p, document["valves"], wet)


def open_pipes(design, document, period):
    """(start, stop, setting) of each open pipe, and of the way through each side of a device."""
    devices, valves = [device.name for device in design.devices], {v["tag"]: v for v in document["valves"]}

    def node(pipe, end, nozzle):
        name = pipe[end]
        if name in ("supply", "target"):
            return pipe["fluid"], pipe["side"], name
        return (name, pipe["side"], nozzle) if name in devices else (name, None, "junction")

    pipes = [((name, side, "in"), (name, side, "out"), "open") for name in devices for side in ("hot", "cold")]
    for pipe in document["pipes"]:
        if period in pipe["open"]:
            setting = valves[pipe["valve"]]["positions"][period] if pipe["valve"] else "open"
            pipes.append((node(pipe, "from", "out"), node(pipe, "to", "in"), setting))
    return pipes


def reach(start, pairs):
    onward, found = defaultdict(list), [start]
    for here, there in pairs:
        onward[here].append(there)
    for here in found:
        found += [there for there in dict.fromkeys(onward[here]) if there not in found]
    return set(found)


def live_pipes(pipes, fluid, side):
    """Those on a way from supply to target. Pipes have no check valves, so the others must be dead legs."""
    fed = reach((fluid, side, "supply"), [(start, stop) for start, stop, _ in pipes])
    nodes = fed & reach((fluid, side, "target"), [(stop, start) for start, stop, _ in pipes])
    live = [pipe for pipe in pipes if pipe[0] in nodes and pipe[1] in nodes]
    legs = _both_ways([pipe for pipe in pipes if pipe not in live])
    for node in nodes:
        assert reach(node, legs) & nodes == {node}, f"{fluid} can run backwards through an open pipe"
    return live


def _both_ways(pipes):
    return [pair for start, stop, _ in pipes for pair in ((start, stop), (stop, start))]


def _check_fluids_stay_apart(pipes):
    pairs = _both_ways(pipes)
    for node in {here for here, _ in pairs if here[2] in ("supply", "target")}:
        assert {other[:2] for other in reach(node, pairs) if other[2] in ("supply", "target")} == {node[:2]}


def _check_stream(live, units, side):
    """The mass balances and the split valves fix every flow. Each unit then gets its share, at its own enthalpy."""
    assert live, "a stream that runs has no way to its target"
    order = TopologicalSorter()
    for start, stop, _ in live:
        order.add(stop, start)
    nodes = list(order.static_order())
    rows = [[(start == node) - (stop == node) for start, stop, _ in live] for node in nodes[:-1]]
    wanted = [1.0] + [0.0] * (len(rows) - 1)
    for n, (_, _, setting) in enumerate(live):
        if setting != "open":
            rows.append([m == n for m in range(len(live))])
            wanted.append(setting)
    matrix = np.array(rows, dtype=float)
    flows, _, rank, _ = np.linalg.lstsq(matrix, wanted, rcond=None)
    assert rank == len(live), "a split has too few valves to set it"
    assert np.allclose(matrix @ flows, wanted, atol=1e-5)
    assert min(flows) > 1e-9
    heat = {nodes[0]: 0.0}
    for node in nodes[1:]:
        inflows = [(flow, start) for flow, (start, stop, _) in zip(flows, live, strict=True) if stop == node]
        total = sum(flow for flow, _ in inflows)
        heat[node] = sum(flow * heat[start] for flow, start in inflows) / total
        if node[2] == "out" and (unit := units.get(node[0])):
            assert total == approx(getattr(unit, side).fraction, abs=1e-5)
            assert heat[node] == approx(getattr(unit, side).start, rel=1e-4, abs=1e-6)
            heat[node] += unit.duty / total


def _check_bypasses(design, p, valves, wet):
    """A working unit has the bypass that is advised, and no other device can pass any heat."""
    period, services = design.case.periods[p].name, {s.device.name: s for s in design.services[p]}
    for device in design.devices:
        own = (valve for valve in valves if valve["kind"] == "bypass" and valve["device"] == device.name)
        settings = {v["side"]: v["positions"][period] for v in own if v["positions"][period] != "shut"}
        if service := services.get(device.name):
            options = {"hot bypass": service.hot_bypass, "cold bypass": service.cold_bypass}
            assert settings == {c.split()[0]: b.fraction for c, b in options.items() if c == service.control}
        elif isinstance(wet.get((device.name, "hot")), Stream) and (device.name, "cold") in wet:
            ((side, share),) = settings.items()
            assert share == 1 and isinstance(wet[device.name, side], Stream)
        else:
            assert not settings
