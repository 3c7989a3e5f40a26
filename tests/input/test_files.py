"""File formats, faulty files, and writing without loss."""

import csv
import itertools
import os
import random
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from gamshen import _files
from gamshen._errors import InputError
from gamshen._input.files import open_book
from gamshen._input.files.cells import Fault
from gamshen._input.read import read_workbook
from gamshen._paper.examples import example_case

from .books import EXPECTED, PLAIN, changed, figures, rewrite, save

STORED = Path(__file__).parent / "stored"
FAULTS = Path(__file__).parents[1] / "faults"
STREAMS_PART = "xl/worksheets/sheet1.xml"
COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


def problem(path):
    with pytest.raises(InputError) as raised:
        read_workbook(path)
    return str(raised.value)


def test_a_template_of_format_1_keeps_opening():
    reading = read_workbook(STORED / "format1.xlsx")
    assert (figures(reading.case), reading.warnings) == (figures(example_case(2)), ())
    assert (reading.case.settings, reading.case.match_u) == (example_case(2).settings, example_case(2).match_u)


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm", ".xls", ".ods"])
def test_files_saved_by_libreoffice(suffix):
    """They have a title, merged periods, formulas, a percentage, a hidden sheet and a comment."""
    reading = read_workbook(STORED / f"typed{suffix}")
    assert figures(reading.case) == EXPECTED
    assert reading.warnings == (f'typed{suffix}: not used: row 8 ("Total") of Streams; sheet Old streams.',)
    assert reading.case.settings.annual_factor == 0.1


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_errors_and_struck_cells_are_seen_in_every_format(suffix):
    text = problem(STORED / f"faulty{suffix}")
    assert "Streams!E2: F holds the error #DIV/0!" in text
    assert 'Streams!B3: "C1" is struck through' in text


@pytest.mark.parametrize("name", ["protected.xlsx", "protected.xls", "protected.ods"])
def test_a_password_is_named(name):
    assert "is protected by a password" in problem(STORED / name)


def test_a_file_is_known_by_its_content(tmp_path):
    (path := tmp_path / "plant.xlsx").write_bytes((STORED / "typed.xls").read_bytes())
    assert figures(read_workbook(path).case) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"Stream,T in,T out,F\nH1,650,370,1,5\n", "has more cells in row 2 than its header"),
        (b'Stream,T in,T out,F\n"H1,650,370,1\nC1,300,400,2\n', "has a quote mark in row 2 that is not closed"),
        (b"Stream Tin Tout F Duty\nH1 650 370 10\n", "has no table whose columns can be told apart"),
        (b"<html><table>", "is a web page"),
        (b"%PDF-1.7", "is a PDF"),
        (bytes(range(256)), "is not a workbook, or is damaged"),
        (b"PK\x03\x04" + bytes(50), "is damaged or incomplete"),
        (COMPOUND_FILE, "is damaged, protected by a password, or not a workbook"),
    ],
)
def test_a_faulty_file_is_named_as_such(path, content, message):
    path.write_bytes(content)
    assert problem(path).startswith(f"{path} {message}")


def test_a_missing_file_a_folder_and_another_archive(path):
    assert "does not exist. `gamshen template`" in problem(path)
    assert f"Did you mean {save(path, {})}?" in problem(path.with_suffix(""))
    assert "is a folder" in problem(path.parent)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    assert "is not a workbook" in problem(path)


@pytest.mark.parametrize("name", ["typed.xlsx", "typed.xls", "typed.ods"])
def test_damage_anywhere_gives_a_refusal_or_a_case(tmp_path, name):
    whole, draw, refusals = (STORED / name).read_bytes(), random.Random(1), 0
    for _ in range(25):
        at = draw.randrange(len(whole))
        (tmp_path / name).write_bytes(whole[:at] + draw.choice([b"", draw.randbytes(8) + whole[at + 8 :]]))
        try:
            assert read_workbook(tmp_path / name).case.periods
        except InputError:
            refusals += 1
    assert refusals > 5


def test_a_later_format_is_refused(path):
    path.write_bytes((STORED / "format1.xlsx").read_bytes())
    assert "in format 4; this one reads format 3. Upgrade" in problem(
        rewrite(path, "docProps/custom.xml", b">1<", b">4<")
    )


def test_formulas_with_and_without_saved_values(path):
    def with_saved(value):
        save(path, {"Streams": changed(PLAIN["Streams"], 1, 4, "=5*2")})
        with zipfile.ZipFile(path) as archive:
            empty = next(tag for tag in (b"<v />", b"<v/>", b"<v></v>") if tag in archive.read(STREAMS_PART))
        return rewrite(path, STREAMS_PART, empty, b"<v>%d</v>" % value)

    assert figures(read_workbook(with_saved(10)).case) == EXPECTED
    # A program that cannot calculate saves 0, which must not turn the stream off.
    assert "Streams!E2: F holds a formula with no saved value" in problem(with_saved(0))


def test_a_sheet_formatted_to_its_last_row_with_a_note_in_the_last_cell(path):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(6, 1_048_576))
    note = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row>'
    rewrite(save(path, {}), STREAMS_PART, b"</sheetData>", rows + note + b"</sheetData>")
    assert figures(read_workbook(path).case) == EXPECTED


def test_a_row_far_down_among_formatted_ones_is_not_lost(path):
    def formatted(first, last):
        return b"".join(b'<row r="%d" s="0" customFormat="1"/>' % n for n in range(first, last))

    cells = b"".join(b'<c t="inlineStr"><is><t>%s</t></is></c>' % text for text in b"Winter H2 500 400 2 1".split())
    rows = formatted(6, 20_000) + b'<row r="20000">' + cells + b"</row>" + formatted(20_001, 40_000)
    rewrite(save(path, {}), STREAMS_PART, b"</sheetData>", rows + b"</sheetData>")
    assert read_workbook(path).case.periods[1].fluids["H2"].duty == 200


def test_too_many_rows_and_too_many_bytes(path):
    rows = b"".join(b'<row r="%d"><c><v>1</v></c></row>' % n for n in range(6, 30_000))
    assert "has over 25,000 filled rows" in problem(
        rewrite(save(path, {}), STREAMS_PART, b"</sheetData>", rows + b"</sheetData>")
    )
    with (
        zipfile.ZipFile(save(path, {}), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("x", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(1_000_000))
    assert "is too large: 201 MB unpacked" in problem(path)


def test_an_error_that_excel_saved_as_zero_in_an_ods_file():
    assert "Streams!E2: F holds the error #DIV/0!" in problem(FAULTS / "error_cell.ods")


def test_escapes_are_decoded_in_shared_text_and_in_a_formulas_text(path):
    assert figures(read_workbook(FAULTS / "escapes.xlsx").case) == figures(example_case(1))
    row = b'<row r="9"><c r="A9" t="str"><f>B1</f><v>K_x00FC_hler_x000D_ _x03B1_</v></c></row></sheetData>'
    assert cells(rewrite(save(path, {}), STREAMS_PART, b"</sheetData>", row))[-1] == ["Kühler α"]


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_properties_are_read_in_every_format(suffix):
    with open_book(STORED / f"stamped{suffix}") as book:
        assert [book.properties[f"gamshen {key}"] for key in ("format", "method", "timesharing")] == [
            "1",
            "joint",
            "false",
        ]


def cells(source):
    """The filled rows of the Streams sheet."""
    with open_book(source) as book:
        rows = book.sheet("Streams").rows.values()
    return [[row[n].value if n in row else None for n in range(1, max(row) + 1)] for row in rows]


TABLE = [
    ["Dairy, line 2; 3 shifts"],
    ["Stream", "T in (°C)", "T out (°C)", "h (kW/m2K)", "F (kW/K)"],
    ["Brüden 1", 170.5, -60, None, 1.125],
    ['Whey, 6" line', 20, 135.25, 0.5, 2e-05],
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_text_with_any_separator_mark_and_line_end(tmp_path, encoding):
    for separator, mark, end in itertools.product(",;\t|", ".,", ["\n", "\r\n", "\r"]):
        rows = [[str(c).replace(".", mark) if isinstance(c, float) else c for c in row] for row in TABLE]
        with (path := tmp_path / "streams.txt").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator, lineterminator=end).writerows(rows)
        assert cells(path) == TABLE, (separator, mark, end)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("sep=:\nA:B\n1:2,5", [["A", "B"], [1, 2.5]]),
        ("Name Tin (K) Tout F\nH1 400 300 1,5", [["Name", "Tin (K)", "Tout", "F"], ["H1", 400, 300, 1.5]]),
        (
            "Name     T in   T out   F    Duty\n---------\n          K      K\nFeed 1    400     300         50",
            [["Name", "T in", "T out", "F", "Duty"], [None, "K", "K"], ["Feed 1", 400, 300, None, 50]],
        ),
        ("# Name A B C\nK K kW\nH1 4 3 1", [["Name", "A", "B", "C"], [None, "K", "K", "kW"], ["H1", 4, 3, 1]]),
        ("T in  T out  F\n400 300 1", [["T in", "T out", "F"], [400, 300, 1]]),
        ("A,B,C\n1.500,2,#DIV/0!", [["A", "B", "C"], [1.5, 2, Fault.error("#DIV/0!")]]),
        ("A;B;C\n1,500;2;#WERT!", [["A", "B", "C"], [1.5, 2, Fault.error("#WERT!")]]),
        # Where the mark is in doubt, the figures are left to be judged as text.
        ("A\tB\n1,500\t2", [["A", "B"], ["1,500", 2]]),
        ("A;B;C\n150,163;2.5;3", [["A", "B", "C"], ["150,163", "2.5", 3]]),
    ],
)
def test_other_ways_of_typing_a_table(path, text, rows):
    path.write_text(text)
    assert cells(path) == rows


def test_a_name_that_looks_like_a_number_keeps_its_form(path):
    path.write_text("Name,T in,T out\n1.1,400,300\n1.10,400,300\n007,400,300")
    with open_book(path) as book:
        assert [row[1].text for row in book.sheet("Streams").rows.values()] == ["Name", "1.1", "1.10", "007"]


def test_the_limits_on_size_hold_for_text(path):
    path.write_text("Stream,T in,T out,F\n" + "H,3,2,1\n" * 25_000)
    assert "has over 25,000 filled rows" in problem(path)
    path.write_bytes(b"," * 20_000_001)
    assert "too large for a text file" in problem(path)


def test_frames_in_place_of_a_file():
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in PLAIN.items()}
    assert figures(read_workbook(frames).case) == EXPECTED
    streams = frames["Streams"]
    for same in (streams.set_index(["Period", "Stream"]), streams.convert_dtypes(), pd.DataFrame(PLAIN["Streams"])):
        assert cells(same) == PLAIN["Streams"]
    two_rows = pd.DataFrame([[1, None, True]], ["H1"], pd.MultiIndex.from_arrays([["a", "b", "c"], ["K", "", ""]]))
    assert cells(two_rows) == [["Name", "a", "b", "c"], [None, "K"], ["H1", 1, None, True]]
    with pytest.raises(InputError, match='"Streams" is a list'):
        cells({"Streams": []})


def test_outputs_that_cannot_be_written_are_found_first(tmp_path):
    (case := tmp_path / "case.xlsx").write_bytes(b"case")
    targets = {tmp_path: "is a folder", tmp_path / "no" / "a.xlsx": "there is no folder", case: "would overwrite"}
    for target, message in (targets | {tmp_path / ("x" * 300): "cannot be written"}).items():
        with pytest.raises(InputError, match=message):
            _files.check_writable(target, protected=[case])
    _files.check_writable(tmp_path / "result.xlsx", protected=[case])
    assert list(tmp_path.iterdir()) == [case]


def test_a_locked_output_is_saved_under_another_name(path, monkeypatch):
    replace = os.replace

    def refuse_the_open_file(source, target):
        if Path(target).name == path.name:
            raise PermissionError(13, "The process cannot access the file")
        replace(source, target)

    assert _files.write_atomically(path, b"first") == path
    monkeypatch.setattr(os, "replace", refuse_the_open_file)
    spares = [_files.write_atomically(path, data) for data in (b"second", b"third")]
    assert [spare.name for spare in spares] == ["plant (2).xlsx", "plant (3).xlsx"]
    assert sorted(file.read_bytes() for file in path.parent.iterdir()) == [b"first", b"second", b"third"]


def test_a_failed_write_leaves_the_earlier_file(path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", disk_full)
    monkeypatch.setattr("tempfile.mkdtemp", lambda prefix: str(path.parent))
    with pytest.raises(InputError, match="no space left on device"):
        _files.write_atomically(path, b"later")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"earlier"]
