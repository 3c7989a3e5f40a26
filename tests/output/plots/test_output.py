"""Figures, PNG and SVG, and users' names in them and in the names of files."""

import io
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image, ImageFilter

from gamshen._errors import InputError
from gamshen._output.plots.figure import to_figure
from gamshen._output.plots.fonts import drawable
from gamshen._output.plots.gallery import render_pngs
from gamshen._output.plots.names import fluid_names, printable, slug
from gamshen._output.plots.png import to_png
from gamshen._output.plots.svg import to_svg
from gamshen._result import Result

from .studies import AWKWARD_NAMES, grid_diagram, published_study, tangled_study

EXAMPLE_1 = [
    *(f"grid-{n}-period-{n}" for n in (1, 2, 3)),
    "timesharing",
    *(f"composite-{n}-period-{n}" for n in (1, 2, 3)),
    *(f"profiles-{n}-period-{n}" for n in (1, 2, 3)),
    "piping",
    *(f"piping-{n}-period-{n}" for n in (1, 2, 3)),
    "costs",
]


def svg_texts(data):
    return [element.text for element in ElementTree.fromstring(data).iter("{http://www.w3.org/2000/svg}text")]


def test_a_workbook_gets_every_picture_at_more_than_its_shown_size():
    pictures = render_pngs(published_study(1))
    assert [picture.name for picture in pictures] == EXAMPLE_1
    for picture in pictures:
        image = Image.open(io.BytesIO(picture.png))
        assert image.size == (1.5 * picture.width, 1.5 * picture.height)
        assert image.getpixel((0, 0)) == (255, 255, 255)


def test_figures_are_matplotlibs_and_show_in_a_notebook():
    found = Result(published_study(1)).figures()
    assert list(found) == EXAMPLE_1
    assert all(isinstance(figure, Figure) for figure in found.values())
    assert found["costs"]._repr_png_().startswith(b"\x89PNG")

    composite, grand = found["composite-1-period-1"].axes
    assert (composite.get_xlabel(), grand.get_ylabel()) == ("Heat flow (kW)", "Shifted temperature (K)")
    # H2 alone gives 4,400 kW between 370 and 590 K, H1 2,200 kW there and 600 kW above.
    assert composite.lines[0].get_xydata() == pytest.approx(np.array([(0, 370), (6600, 590), (7200, 650)]), abs=1e-6)
    (costs,) = found["costs"].axes
    assert costs.patches[1].get_xy()[:, 0].max() == pytest.approx(published_study(1).design.tac)
    hot, cold, _ = found["profiles-1-period-1"].axes[1].lines
    assert (hot.get_label(), cold.get_label()) == ("Hot side", "Cold side")
    assert hot.get_xydata() == pytest.approx(np.array([(0, 590), (600, 650)]), abs=1e-6)


@pytest.mark.filterwarnings("error")
def test_the_png_looks_like_the_figure_whatever_the_names_and_the_users_style():
    scene = grid_diagram(tangled_study(3, hot=4, cold=4, periods=1, names=AWKWARD_NAMES).design, 0)
    scene.text("WWWW, read upwards .......", 8, 200, "center", size=16, bold=True, upright=True)
    style = {"text.usetex": True, "font.family": "serif", "figure.autolayout": True}
    # Hinting would move letters by a few pixels along a long label.
    with matplotlib.rc_context({**style, "text.hinting": "none"}):
        drawn = to_figure(scene)._repr_png_(), to_png(scene, 1.0)
    figure, png = (Image.open(io.BytesIO(data)).convert("L").filter(ImageFilter.GaussianBlur(4)) for data in drawn)
    assert np.abs(np.asarray(figure, dtype=float) - png).max() < 30
    assert np.asarray(png).min() < 170


def test_files_are_written_in_both_formats_and_repeat_exactly(tmp_path):
    study = tangled_study(1, hot=1, cold=1, periods=1)
    paths = Result(study).save_plots(tmp_path / "new" / "folder")
    stems = ("grid-1-period-1", "timesharing", "composite-1-period-1", "profiles-1-period-1", "piping", "costs")
    assert [path.name for path in paths] == [f"{stem}.{suffix}" for stem in stems for suffix in ("svg", "png")]
    first = [path.read_bytes() for path in paths]
    assert [path.read_bytes() for path in Result(study).save_plots(paths[0].parent)] == first
    assert sorted(paths[0].parent.iterdir()) == sorted(paths)


def test_a_file_in_the_folders_place_is_kept(tmp_path):
    (tmp_path / "plots").write_text("mine")
    with pytest.raises(InputError, match="a file has that name"):
        Result(published_study(1)).save_plots(tmp_path / "plots")
    assert (tmp_path / "plots").read_text() == "mine"


def test_markup_in_names_stays_text():
    names = ["<b>", "=1+1", "&amp;", "$x$", r"$\nosuch{$", "]]></text>", "反应器出料"]
    scene = grid_diagram(tangled_study(1, hot=2, cold=2, periods=1, names=names).design, 0)
    assert {"Grid diagram: <b>", *names[3:]} <= set(svg_texts(to_svg(scene)))
    figure = to_figure(scene)
    figure.canvas.draw()  # It raises if the unknown command is read as mathtext.
    assert set(names[3:-1]) <= {text.get_text() for text in figure.axes[0].texts}


def test_control_characters_do_not_reach_the_svg():
    study = tangled_study(1, hot=1, cold=1, periods=1, names=["P", "S", "W", "a\x00\x1b\u202eb\n\tc\uffff\ud800"])
    assert "ab c" in svg_texts(to_svg(grid_diagram(study.design, 0)))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("../../etc/x", "etc-x"),
        (r'C:\a|b?*"', "c-a-b"),
        ("=1+1", "1-1"),
        ("<b>", "b"),
        ("$x$", "x"),
        ("Été 2026.", "été-2026"),
        ("冬季／夏季", "冬季-夏季"),
        ("***", ""),
        ("𠀀" * 300, "𠀀" * 40),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_a_periods_name_is_safe_in_a_files_name(name, expected):
    assert slug(name) == expected


def test_periods_with_one_slug_get_separate_files():
    study = tangled_study(1, hot=1, cold=1, names=["PERIOD/2"])
    assert list(Result(study).figures())[:2] == ["grid-1-period-2", "grid-2-period-2"]


def test_long_names_are_shortened_unless_that_makes_them_alike():
    twins = [f"Crude oil from the desalter, train {n}, to the atmospheric column" for n in "AB"]
    shown = fluid_names(tangled_study(1, periods=1, names=["P", "S", "W", *twins, "x" * 30 + "y" * 30]).case)
    assert [shown[name] for name in twins] == twins
    assert shown["x" * 30 + "y" * 30] == "x" * 20 + "…" + "y" * 19


def test_a_right_to_left_name_does_not_turn_its_label_round():
    assert printable("بخار") == "\u200eبخار\u200e"


def test_a_character_that_no_font_has_is_drawn_as_its_code():
    assert drawable("Пар \U000dfff0") == "Пар [U+DFFF0]"


def test_a_workbooks_pictures_import_nothing_slow():
    program = (
        "import sys; from gamshen._output.plots import gallery; assert 'matplotlib' not in sys.modules;"
        "from tests.output.plots.studies import published_study; gallery.render_pngs(published_study(1));"
        "print(*{'pandas', 'scipy', 'gamspy', 'matplotlib.pyplot', 'matplotlib.figure'} & set(sys.modules))"
    )
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True).strip() == ""
