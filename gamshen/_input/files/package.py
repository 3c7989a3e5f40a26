"""The zip archive that .xlsx and .xlsb workbooks have in common."""

import posixpath
from typing import IO
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile


class Package:
    """`main` is the part that lists the sheets. `links` has the kind and the name of each other part, by its id."""

    def __init__(self, archive: ZipFile, ending: str) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self.main = min((name for name in self._names if name.endswith(ending)), key=len)
        folder, file = posixpath.split(self.main)
        self.links = {
            link.get("Id"): (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/").lower(),
            )
            for link in self.tree(posixpath.join(folder, "_rels", f"{file}.rels"))
        }
        custom = self.tree("docprops/custom.xml") if "docprops/custom.xml" in self._names else ()
        self.properties = {item.get("name", ""): "".join(item.itertext()).strip() for item in custom}

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._names[part])

    def tree(self, part: str) -> Element:
        with self.open(part) as file:
            return parse(file).getroot()

    def linked(self, kind: str) -> list[str]:
        return [part for other, part in self.links.values() if other == kind and part in self._names]
