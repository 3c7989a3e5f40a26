"""A case as a plain GAMS program: its data and the model, in two files or in one.

model.gms is generated from the gamspy model and shipped with the package, because gamspy itself writes nothing
without a licence.
"""

import re
import textwrap
import zlib
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import Path

from .._core.case import Case
from .._core.labels import Labels, exported_names, period_labels
from .._errors import InputError
from .._files import check_writable, write_atomically
from .._model.data import BY_PERIOD, PERIOD_INPUTS, SETS, SETTINGS, Records, period_data, settings_data
from .causes import scope_cause
from .strategy import EASIER_NAME, MODEL_NAME

MODEL_FILE = "model.gms"
# NEOS ends a job in its short queue after five minutes. This leaves a minute for solvers that overrun.
ONE_FILE_SECONDS = 240

# The one section of the model that writes files and may take long, up to the heading that follows it.
_OPTIONS_SECTION = re.compile(r"(?<=^\* ==== Options and time ====\n).*?(?=^\* ====)", re.MULTILINE | re.DOTALL)
_ONE_FILE_OPTIONS = f"""
* No file of options is needed. If dicopt.opt is there, it is used. With the line "stop 0" in it, DICOPT goes on for all
* its cycles, which suits this model better than its usual rule of stopping when a cycle gives a dearer network.
$if exist dicopt.opt {MODEL_NAME}.optFile = 1;
$if exist dicopt.opt {EASIER_NAME}.optFile = 1;

* Seconds for the whole run. NEOS's short queue allows five minutes. Anywhere else, give a large plant more.
Scalar seconds_in_all / {ONE_FILE_SECONDS} /;

"""
_SEAL = "\n* Checksum"
_WIDTH = 110
_LONGEST_NAME = 60


def export_case(case: Case, directory: Path, *, one_file: bool = False) -> list[Path]:
    """Write the file to run, named after the case. The model goes beside it, or with `one_file` into it.

    An earlier export is replaced. Any other file of the same name, and an export that was edited, is refused.
    """
    if problem := scope_cause(case):
        raise InputError(f"{problem} So it cannot be exported; `gamshen solve` designs for it without GAMS.")
    directory = make_folder(Path(directory))
    model = resources.files(__package__).joinpath(MODEL_FILE).read_text(encoding="utf-8")
    program = directory / f"{file_stem(case.name)}.gms"
    if one_file:
        files = {program: _whole_program(case, model)}
    else:
        usage = [f"Run this file in GAMS, with {MODEL_FILE} beside it. The networks are at the end of the listing."]
        # A bare name would be looked for in the working directory, and not beside this file.
        include = f'$include "%system.fp%{MODEL_FILE}"'
        files = {program: f"{_data_text(case, usage)}\n{include}\n", directory / MODEL_FILE: model}
    for path in files:
        check_writable(path)
    if precious := [path for path in files if path.exists() and not _is_unedited_export(path)]:
        advice = "was edited, or was not written by gamshen. Move it, or export to another folder."
        raise InputError(*(f"{path} {advice}" for path in precious))
    return [write_atomically(path, _sealed(text).encode("utf-8")) for path, text in files.items()]


def _whole_program(case: Case, model: str) -> str:
    """The data and the model as one job that reads no file, and writes none but the GDX file."""
    gdx = f"{file_stem(case.name)}.gdx"
    usage = [
        f"Run this file in GAMS Studio, or send it to NEOS. It needs no other file, and leaves {gdx}.",
        "Jobs on NEOS are not confidential, and this file holds your figures and, in its comments, your names.",
        f"To merge and report its networks: gamshen rate YOUR_CASE.xlsx --gdx {gdx}",
        'The solver and the time limit are under "==== Solver ====" and "==== Options and time ====" below.',
    ]
    ending = f"* All symbols: the networks, and the data that show which case they are for.\nexecute_unload '{gdx}';\n"
    return "\n".join([_data_text(case, usage), _OPTIONS_SECTION.sub(_ONE_FILE_OPTIONS, model), ending])


def make_folder(directory: Path) -> Path:
    try:
        directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{directory}: cannot make this folder ({error.strerror}). Choose another.") from error
    return directory


def _sealed(text: str) -> str:
    checksum = zlib.crc32(text.encode("utf-8"))
    return f"{text}{_SEAL} {checksum:08x}. gamshen export will not overwrite this file once it has been edited.\n"


def _is_unedited_export(path: Path) -> bool:
    text = path.read_text(encoding="utf-8", errors="replace")
    return text == _sealed(text.rpartition(_SEAL)[0])


def file_stem(name: str) -> str:
    stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:_LONGEST_NAME] or "case"
    taken = re.fullmatch(r"model|con|prn|aux|nul|com\d|lpt\d", stem, re.IGNORECASE)
    return f"{stem}_case" if taken else stem


def _remark(name: str) -> str:
    """A user's name, fit for a comment: no line break, and none of the characters that GAMS expands."""
    return "".join(c if c.isalnum() or c in " _-+.,()" else "?" for c in name[:_LONGEST_NAME]).strip()


def _number(value: float) -> str:
    return f"{value:.13g}"


def _list(entries: Sequence[str]) -> list[str]:
    """Indented lines of a data list. A line break separates entries as a comma does."""
    lines = textwrap.wrap(", ".join(entry.replace(" ", "\0") for entry in entries), _WIDTH, break_on_hyphens=False)
    return ["    " + line.rstrip(",").replace("\0", " ") for line in lines]


def _data_text(case: Case, usage: Sequence[str]) -> str:
    """The case's sets and figures, under a comment with these lines. Users' names appear in comments only."""
    labels = Labels(case.periods, case.paper_stages)
    data = {p: period_data(case, period, labels) for p, period in period_labels(case).items()}
    lines = [*_heading(case, usage), "", "$onEmpty", ""]
    for index, description in SETS.items():
        lines += [f'Set {index} "{description}" /', *_list(labels.members(index)), "/;"]
    lines += ['Set p "Periods" /', *_list(list(data)), "/;", ""]
    for name, value in settings_data(case).items():
        lines.append(f'Scalar {name} "{SETTINGS[name].description}" / {_number(value)} /;')
    lines.append("")
    for name in PERIOD_INPUTS:
        lines += _parameter(name, {p: inputs[name] for p, inputs in data.items()})
    return "\n".join([*lines, ""])


def _heading(case: Case, usage: Sequence[str]) -> Iterator[str]:
    yield f"* Heat exchanger network data for {_remark(case.name)}, written by gamshen."
    yield from (f"* {line}" for line in usage)
    yield "* Temperatures are in K. A stream or utility without data in a period is off then."
    yield "*"
    for label, name in exported_names(case).items():
        yield f"*   {label:<5} {_remark(name)}".rstrip()


def _parameter(name: str, by_period: dict[str, Records]) -> list[str]:
    domain, description = PERIOD_INPUTS[name]
    opening = f'Parameter {name}{BY_PERIOD}({",".join("p" + domain)}) "{description}" /'
    body = []
    for p, records in by_period.items():
        body += _list([f"{'.'.join((p, *key))} {_number(value)}" for key, value in records.items()])
    return [opening, *body, "/;"] if body else [f"{opening} /;"]
