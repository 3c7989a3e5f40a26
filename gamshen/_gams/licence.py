"""Which licence gamspy will use, and what kind it is. Nothing of its text leaves this module."""

import os
import re
import sys
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

# The largest nonlinear model that the demo licence accepts.
DEMO_LIMIT = 1000  # equations, and variables

_KINDS = {"00": "demo", "05": "community"}
_USER_FOLDERS = {"darwin": "Library/Application Support", "win32": "Documents"}
_DAYS_A_MONTH = 30
# GAMS names the licensee under these headings, and indents the lines that follow.
_LICENSEE = re.compile(r"^[ *]*(?:Licensee|USER)\s*:.*(?:\n[ \t]+\S.*)*", re.MULTILINE)
_LEFT_OUT = "[licence text left out]"
# A shorter field of a licence, such as a code of two letters, is found in lines that have nothing to do with it.
_SHORTEST_FIELD = 6


@dataclass(frozen=True)
class Licence:
    """`kind` is demo, community, personal, academic, other or unreadable. A `bundled` one came with gamspy."""

    path: Path
    kind: str
    bundled: bool = False
    expiry: date | None = None

    @property
    def has_expired(self) -> bool:
        return self.expiry is not None and self.expiry < date.today()

    @property
    def in_words(self) -> str:
        """Its type, and what that type forbids."""
        if self.kind == "unreadable":
            return "a licence whose type could not be read"
        if self.kind == "other":
            return "a licence that is not of the demo, community, personal or academic type"
        return (
            f"{'an' if self.kind == 'academic' else 'a'} {self.kind} licence, which bars commercial and production use"
        )


def find_licence() -> Licence:
    """Follow gamspy's documented search order, without the second that it takes to import gamspy."""
    gamspy = sys.modules.get("gamspy")
    chosen = gamspy.get_option("LICENSE_PATH") if gamspy else os.getenv("GAMSPY_LICENSE_PATH")
    home = Path(os.path.expanduser("~"))
    installed = home / _USER_FOLDERS.get(sys.platform, ".local/share") / "GAMSPy" / "gamspy_license.txt"
    if chosen or os.path.exists(installed):
        return _read(Path(chosen or installed), bundled=False)
    return _read(system_folder() / "gamslice.txt", bundled=True)


def system_folder() -> Path:
    """The GAMS system that gamspy uses or will use."""
    if gamspy := sys.modules.get("gamspy"):
        return Path(gamspy.get_option("GAMS_SYSDIR"))
    import gamspy_base

    return Path(os.getenv("GAMSPY_GAMS_SYSDIR", gamspy_base.directory))


def without_licence(text: str) -> str:
    """A listing or a log, less the licensee's lines and every other line that quotes a field of the licence."""
    try:
        secret = find_licence().path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        secret = ""
    fields = [_plain(field) for field in re.split(r"_{2,}|[|\n]", secret)]
    fields = [field for field in fields if len(field) >= _SHORTEST_FIELD]
    lines = _LICENSEE.sub(_LEFT_OUT, text).split("\n")
    return "\n".join(_LEFT_OUT if any(map(_plain(line).__contains__, fields)) else line for line in lines)


def _plain(text: str) -> str:
    """GAMS prints a licence's underscores as blanks."""
    return " ".join(text.replace("_", " ").split())


def _read(path: Path, *, bundled: bool) -> Licence:
    """Read the kind and the term from the fields that gamspy reads them from."""
    try:
        lines = path.read_text(encoding="utf-8").splitlines()
        issued = datetime.strptime(lines[0][48:54], "%y%m%d").date()
        code = lines[2][:2] if lines[0][54:55] == "+" else lines[2][8:10]
        kind, term = _KINDS.get(code, "other"), lines[3][:2]
        if kind == "other" and "FREEPERSONAL" in "".join(lines[4:5]):
            kind = "personal"
        elif kind == "other" and lines[0][59:60] == "A":
            kind = "academic"
        expiry = None
        if term[0] == "0":
            # One digit of base 62: 0-9, A-Z, a-z.
            months = int(term[1], 36) + (26 if term[1].islower() else 0)
            expiry = issued + timedelta(days=(months + 1) * _DAYS_A_MONTH)
    except (OSError, ValueError, IndexError):
        return Licence(path, "unreadable", bundled)
    return Licence(path, kind, bundled, expiry)
