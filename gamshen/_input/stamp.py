"""What a result workbook remembers about its design, in its document properties."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .limits import METHOD_PROPERTY, TIMESHARING_PROPERTY

_LARGEST_PART = 1_000_000
# Where .xlsx and .ods files keep the properties that a program adds.
_PARTS = ("docProps/custom.xml", "meta.xml")


@dataclass(frozen=True)
class Stamp:
    """The defaults are those of a workbook that gamshen did not write."""

    is_joint: bool = False
    timesharing: bool = True


def read_stamp(path: Path) -> Stamp:
    properties = _properties(path)
    return Stamp(properties.get(METHOD_PROPERTY) == "joint", properties.get(TIMESHARING_PROPERTY) not in ("0", "false"))


def _properties(path: Path) -> dict[str, str]:
    try:
        with zipfile.ZipFile(path) as archive:
            parts = [info for info in archive.infolist() if info.filename in _PARTS and info.file_size < _LARGEST_PART]
            trees = [ElementTree.fromstring(archive.read(info)) for info in parts]
    except (OSError, zipfile.BadZipFile, ElementTree.ParseError):
        return {}
    return {
        name: "".join(element.itertext()).strip().lower()
        for tree in trees
        for element in tree.iter()
        for attribute, name in element.attrib.items()
        if attribute.rpartition("}")[2] == "name"
    }
