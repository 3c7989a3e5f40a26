"""The piping diagram: all of the piping is there, where it can be read."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations

import pytest

from gamshen._core.design import assemble
from gamshen._output.plots import piping as drawing
from gamshen._output.plots.piping import piping_sheets
from gamshen._output.plots.piping.ladder import Ladder
from gamshen._output.plots.piping.symbols import STILL
from gamshen._output.plots.printing import fits_a_page
from gamshen._output.plots.style import BAND, COLD, HOT, INK, RULE
from gamshen._piping import piping_of
from tests.output.plots.measure import collisions
from tests.piping.designs import typed, wild_design


def sheets(design, p=None):
    return dict(piping_sheets(design, p, "piping"))


def texts(*scenes):
    return [label.text for scene in scenes for label in scene.labels]


@pytest.mark.parametrize("seed", range(20))
def test_each_pipe_is_on_one_rung_and_no_two_rungs_lie_on_each_other(seed):
    fluids = defaultdict(list)
    for pipe in piping_of(wild_design(seed)).pipes:
        fluids[pipe.fluid, pipe.is_hot].append(pipe)
    for pipes in fluids.values():
        ladder = Ladder(pipes)
        assert Counter(pipe for rung in ladder.rungs for pipe in (rung.before, rung.after) if pipe) == Counter(pipes)
        headers = [header for column in ladder.columns for header in column]
        for one, other in combinations(ladder.rungs, 2):
            (a, b), (c, d) = (sorted(map(headers.index, (rung.start, rung.stop))) for rung in (one, other))
            assert one.track != other.track or b <= c or d <= a


@pytest.mark.parametrize("seed", range(6))
def test_every_tag_and_junction_is_there_and_legible(seed):
    design = wild_design(seed)
    piping = piping_of(design)
    for p in (None, 0):
        scenes = sheets(design, p).values()
        words = Counter(text.split()[0] for text in texts(*scenes))
        assert all(words[valve.tag] == len(valve.fluids) for valve in piping.valves)
        assert all(words[pipe.stop.name] == 1 for pipe in piping.pipes if pipe.stop.kind == "junction")
        assert all(fits_a_page(*scene.size, landscape=False) for scene in scenes)
    assert [fault for scene in scenes for fault in collisions(scene)] == []


def test_a_period_marks_its_open_pipes_and_its_shut_valves():
    design = typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C1", 1, 10)}, streams=[["H1", "C1"], ["H2", "C1"]])
    for p, (running, off) in enumerate([("H1", "H2"), ("H2", "H1")]):
        (scene,) = sheets(design, p).values()
        assert {f"with {running}", f"holds {running}", f"also {off}"} <= set(texts(scene))
        for pipe in piping_of(design).pipes:
            if pipe.valve:
                (tag,) = (label for label in scene.labels if label.text == pipe.valve.tag)
                below = [s for s in scene.shapes if 0 < s.points[0][1] - tag.y < 15 and _spans(s, tag.x)]
                assert any(shape.stroke == HOT for shape in below) == (pipe.fluid == running)
                assert any(shape.fill == INK for shape in below) == (pipe.fluid == off)
        assert any(shape.stroke == COLD for shape in scene.shapes)


def _spans(shape, x):
    return min(point[0] for point in shape.points) < x < max(point[0] for point in shape.points)


def test_a_box_names_only_the_fluids_that_its_own_fluid_meets():
    (scene,) = sheets(typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C2", 1, 10)})).values()
    assert [text for text in texts(scene) if text.startswith("with")] == ["with C1", "with C2", "with H1", "with H2"]


def test_a_pipe_with_no_flow_never_breaks_one_that_has():
    crossings = 0
    for scene in (scene for seed in (6, 7, 17) for scene in sheets(wild_design(seed), 0).values()):
        for gap, line, *later in (scene.shapes[n:] for n in range(len(scene.shapes) - 1)):
            (left, top), (right, bottom) = min(gap.points), max(gap.points)
            if gap.fill == BAND and right - left < 10 and line.stroke == STILL:
                for shape in scene.shapes:
                    ys = [y for x, y in shape.points if left < x < right]
                    if shape.stroke in (HOT, COLD) and ys and min(ys) < top < bottom < max(ys):
                        crossings += 1
                        assert shape in later
    assert crossings


def test_a_period_of_a_large_piping_has_only_the_pipes_with_flow_and_says_so(monkeypatch):
    monkeypatch.setattr(drawing, "_MOST_PIPES_WITH_THE_SHUT", 0)
    design = typed({"A": ("H1", "C1", 1, 10)}, {"A": ("H2", "C1", 1, 10)}, streams=[["H1", "C1"], ["H2", "C1"]])
    for p, tags in ((None, ["XV1", "XV2", "XV3", "XV4"]), (1, ["XV3", "XV4"])):
        found = texts(*sheets(design, p).values())
        assert [text for text in found if text[:2] == "XV" and " " not in text] == tags
        assert any("left out" in text for text in found) == (p is not None)


def test_a_retrofit_says_what_its_colours_mean():
    today = typed({"A": ("H1", "C1", 1, 10)})
    after = typed({"A": ("H1", "C1", 1, 5), "B": ("H1", "C1", 2, 5)})
    case = replace(after.case, existing=today.as_installed().existing)
    (scene,) = sheets(assemble(case, [after.networks[0].network], after.assignment)).values()
    assert {"As today", "New", "Moved"} & set(texts(scene)) == {"As today", "New"}
    assert sum(shape.fill == RULE for shape in scene.shapes) == 3
    assert "As today" not in texts(*sheets(after).values())


def test_a_long_stream_goes_on_in_further_rows():
    (scene,) = sheets(typed({f"E{n}": ("H1", "C1", n, 10) for n in range(1, 21)})).values()
    assert fits_a_page(*scene.size, landscape=False)
    found = texts(scene)
    assert [text for text in found if text.startswith("E")] == [f"E{n}" for n in (*range(1, 21), *range(20, 0, -1))]
    assert found.count("H1") == 3
    assert found.count("1") == found.count("2") == 4


def test_streams_that_share_devices_stay_on_one_sheet():
    units = {f"E{g}-{n}": (f"H{g}", f"C{g}", 1, 10, 1 / 6, 1 / 6) for g in range(1, 7) for n in range(6)}
    named = sheets(typed(units | {"K": ("H9", "Water", 1, 10, 1.0, None)}))
    assert list(named) == [f"piping-page-{n}" for n in range(1, len(named) + 1)]
    pages = [set(texts(scene)) for scene in named.values()]
    assert len(pages) > 1
    for g in range(1, 7):
        (page,) = (page for page in pages if {f"H{g}", f"C{g}"} & page)
        assert {f"H{g}", f"C{g}", f"Group {g}: 2 streams that share devices"} <= page
    assert {"H9", "Water", "Streams that share no device with another stream"} <= pages[-1]


def test_a_huge_group_is_cut_between_its_streams():
    units = {f"E{n}": (f"H{n}", "C1" if n % 2 else "C2", n, 10) for n in range(1, 61)} | {"A": ("H1", "C2", 99, 10)}
    scenes = list(sheets(typed(units)).values())
    assert len(scenes) > 1
    assert all(fits_a_page(*scene.size, landscape=False) for scene in scenes)
    assert all(texts(*scenes).count(name) == 2 for name in units)
