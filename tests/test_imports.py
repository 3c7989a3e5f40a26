"""Imports between the packages run one way, inward to `_core`."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import gamshen

PACKAGE = Path(gamshen.__file__).parent
# A package or a module may import only from the rows above its own.
LAYERS = [
    "_errors _version _progress",
    "_core _files",
    "_options _schema _model _piping _targets",
    "_input _search _paper",
    "_gams _output",
    "_studies",
    "_result",
    "_comparison",
    "_api",
    "_cli",
    "__init__ __main__",
]
DEPTHS = {name: depth for depth, row in enumerate(LAYERS) for name in row.split()}


def imported_parts(path):
    """The package's own top-level parts that a file imports anywhere: in functions and for type checking too."""
    folder = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            is_from = isinstance(node, ast.ImportFrom)
            start = resolve_name("." * node.level + (node.module or ""), folder) + "." if is_from else ""
            for top, part, *_ in (f"{start}{alias.name}.__init__".split(".") for alias in node.names):
                if top == "gamshen":
                    yield part if part in DEPTHS else "__init__"


def test_no_import_runs_back_up():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts[0]
        assert own in DEPTHS, f"give {own} a place in LAYERS"
        parts = (part for part in imported_parts(path) if part != own and DEPTHS[part] >= DEPTHS[own])
        upward += [f"{path.relative_to(PACKAGE)} imports {part}" for part in parts]
    assert upward == []
