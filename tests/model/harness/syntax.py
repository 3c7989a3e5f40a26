"""Expressions and statements. Names are in lower case, since GAMS does not tell cases apart."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Index:
    """A set in an index position, perhaps with a lead: k + 1."""

    name: str
    lead: int = 0


@dataclass(frozen=True)
class Reference:
    """A symbol, as in q(i,j,k), th.l(i,k) or table(p,'cost'). A string among the indices is a label."""

    name: str
    attribute: str = ""
    indices: tuple[Index | str, ...] = ()


@dataclass(frozen=True)
class Apply:
    """An operator or a function. `$` has the value and then the condition."""

    operator: str
    operands: tuple[Any, ...]


@dataclass(frozen=True)
class Over:
    """sum or smax."""

    operator: str
    sets: tuple[str, ...]
    condition: Any
    body: Any


@dataclass(frozen=True)
class Declaration:
    """`kind` is set, parameter, equation, or a variable's type. `records` is None without a data list."""

    kind: str
    name: str
    domain: tuple[str, ...] = ()
    records: tuple[tuple[tuple[str, ...], float], ...] | None = None


@dataclass(frozen=True)
class Alias:
    original: str
    name: str


@dataclass(frozen=True)
class Assignment:
    target: Reference
    condition: Any
    value: Any


@dataclass(frozen=True)
class Definition:
    """An equation. `relation` applies eq, <= or >= to its two sides."""

    target: Reference
    condition: Any
    relation: Apply


@dataclass(frozen=True)
class Model:
    name: str
    equations: tuple[str, ...]


@dataclass(frozen=True)
class Solve:
    """Minimize."""

    model: str
    objective: str


@dataclass(frozen=True)
class Block:
    """`loop` over a set, or `if` with a condition."""

    over: str | None
    condition: Any
    statements: tuple[Any, ...]


@dataclass(frozen=True)
class Break:
    """Leave the innermost loop if the condition holds."""

    condition: Any


@dataclass(frozen=True)
class Unload:
    """Write all symbols to a GDX file."""

    file_name: str


@dataclass(frozen=True)
class Display:
    names: tuple[str, ...]


@dataclass(frozen=True)
class Option:
    """`option minlp = dicopt`, or a display format such as `option table:3:4:1`, whose value is a tuple."""

    name: str
    value: Any


RELATIONS = {"=e=": "eq", "=l=": "<=", "=g=": ">="}
