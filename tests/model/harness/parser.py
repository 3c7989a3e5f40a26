"""GAMS text as statements. The grammar is a strict subset of the language: what it lacks is refused."""

import math
import re
from functools import cache
from pathlib import Path

from lark import Lark, Transformer, v_args

from . import syntax
from .syntax import RELATIONS, Apply, Declaration, Index, Reference

GRAMMAR = r"""
start: (_declaration ";" | _executable ";")*
_declaration: declarations | alias | model | definition
_executable: assignment | loop | branch | leave | solve | display | unload | option

declarations: kind symbol ("," symbol)*
!kind: "set"i | "sets"i | "scalar"i | "parameter"i | "parameters"i | "equation"i | "equations"i
     | ("free"i | "positive"i | "binary"i) ("variable"i | "variables"i)
symbol: NAME ["(" names ")"] TEXT? [DATA]
alias: "alias"i "(" NAME "," NAME ")"
model: "model"i NAME "/" names "/"
definition: reference ["$" "(" either ")"] ".." terms RELATION terms
assignment: reference ["$" "(" either ")"] "=" either
loop: "loop"i "(" NAME "," block ")"
branch: "if"i "(" either "," block ")"
leave: "break"i "$" "(" either ")"
unload: "execute_unload"i FILE
block: (_executable ";")+
solve: "solve"i NAME "using"i "minlp"i "minimizing"i NAME
display: "display"i (TEXT ",")? names
option: "option"i NAME "=" (NAME | NUMBER) | "option"i NAME (":" NUMBER)+ -> layout

?either: both | either OR both -> infix
?both: negated | both AND negated -> infix
?negated: comparison | "not"i negated -> negation
?comparison: terms | terms (COMPARISON | EQ) terms -> infix
?terms: factors | terms (PLUS | MINUS) factors -> infix
?factors: filtered | factors (TIMES | OVER) filtered -> infix
?filtered: atom | atom "$" "(" either ")" -> filter
?atom: NUMBER -> number
     | "inf"i -> infinity
     | "timeElapsed"i -> clock
     | "yes"i -> yes
     | "no"i -> no
     | reference
     | "(" either ")"
     | "(" MINUS filtered ")" -> minus
     | function "(" either ("," either)* ")" -> call
     | position "(" NAME ")" -> count
     | reduction "(" (NAME | "(" names ")") ["$" "(" either ")"] "," either ")" -> over
!function: "min"i | "max"i | "rpower"i | "sqrt"i | "sqr"i | "exp"i | "log"i
!position: "ord"i | "card"i
!reduction: "sum"i | "smax"i
reference: NAME [SUFFIX] [indices]
indices: "(" index ("," index)* ")"
index: NAME [PLUS NUMBER] | LABEL -> label
names: NAME ("," NAME)*

NAME: /[a-z][a-z0-9_]*/i
SUFFIX: /\.[a-z]+/i
NUMBER: /\d+(\.\d+)?(e[-+]\d+)?/
TEXT: /"[^"%\n]{1,255}"/
FILE: /'\w+\.gdx'/
LABEL: /'\w+'/
DATA: /\/[^\/;]*\//
RELATION: /=[elg]=/
COMPARISON: /<=|>=|<|>/
EQ: "eq"
OR: "or"
AND: "and"
PLUS: "+"
MINUS: "-"
TIMES: "*"
OVER: "/"
%ignore /\s+/
"""

_LABEL = r"[a-z]\w{0,62}"
_ENTRY = re.compile(rf"({_LABEL}(?:\.{_LABEL})*)?\s*((?<!\w)-?\d+(?:\.\d+)?(?:e[-+]\d+)?)?", re.IGNORECASE | re.ASCII)


def _records(kind, data):
    """Entries are separated by a comma or by a line break. a1*a3 is a range of labels."""
    for entry in filter(None, map(str.strip, re.split(r"[,\n]", data.strip("/")))):
        if span := re.fullmatch(r"([a-z]+)(\d+)\*\1(\d+)", entry):
            yield from (((f"{span[1]}{n}",), 1.0) for n in range(int(span[2]), int(span[3]) + 1))
            continue
        if (kind, entry) == ("parameter", "inf"):
            yield (), math.inf
            continue
        parts = _ENTRY.fullmatch(entry)
        if not parts or (parts[2] is None) != (kind == "set"):
            raise SyntaxError(f"bad entry in a data list: {entry}")
        yield tuple(parts[1].lower().split(".")) if parts[1] else (), float(parts[2] or 1)


@v_args(inline=True)
class _Builder(Transformer):
    NAME = staticmethod(str.lower)
    alias, model, solve, option = map(staticmethod, (syntax.Alias, syntax.Model, syntax.Solve, syntax.Option))
    assignment, leave = staticmethod(syntax.Assignment), staticmethod(syntax.Break)

    def start(self, *statements):
        return [one for group in statements for one in (group if isinstance(group, list) else [group])]

    def _as_tuple(self, *parts):
        return parts

    names = indices = block = symbol = _as_tuple

    def _keyword(self, word, *_):
        return word.lower()

    kind = function = position = reduction = _keyword

    def declarations(self, kind, *symbols):
        kind = "parameter" if kind == "scalar" else kind.removesuffix("s")
        return [
            Declaration(kind, name, domain or (), data and tuple(_records(kind, data)))
            for name, domain, *_, data in symbols
        ]

    def definition(self, target, condition, left, relation, right):
        return syntax.Definition(target, condition, Apply(RELATIONS[relation], (left, right)))

    def loop(self, name, statements):
        return syntax.Block(name, None, statements)

    def branch(self, condition, statements):
        return syntax.Block(None, condition, statements)

    def display(self, *parts):
        return syntax.Display(parts[-1])

    def unload(self, name):
        return syntax.Unload(name.strip("'"))

    def clock(self):
        return Apply("timeelapsed", ())

    def layout(self, name, *numbers):
        return syntax.Option(name, tuple(map(int, numbers)))

    def infix(self, left, operator, right):
        return Apply(str(operator), (left, right))

    def negation(self, operand):
        return Apply("not", (operand,))

    def minus(self, _, operand):
        return Apply("u-", (operand,))

    def filter(self, value, condition):
        return Apply("$", (value, condition))

    def number(self, text):
        return float(text)

    def infinity(self):
        return math.inf

    def yes(self):
        return 1.0

    def no(self):
        return 0.0

    def call(self, name, *operands):
        return Apply(name, operands)

    count = call

    def over(self, operator, sets, condition, body):
        return syntax.Over(operator, (sets,) if isinstance(sets, str) else sets, condition, body)

    def reference(self, name, suffix, indices):
        return Reference(name, (suffix or "").lstrip(".").lower(), indices or ())

    def index(self, name, _, lead):
        return Index(name, int(lead or 0))

    def label(self, text):
        return text.strip("'").lower()


@cache
def _parser():
    return Lark(GRAMMAR, parser="lalr", transformer=_Builder())


def parse_file(path: Path):
    """A program's statements, and the files that it writes with $onEcho."""
    echoed = {}
    return _parser().parse("\n".join(_code(path, echoed))), echoed


def _code(path, echoed):
    """The lines that are left once column 1 has been obeyed: * starts a comment, and $ a compiler command."""
    lines = iter(path.read_text(encoding="utf-8").splitlines())
    for line in lines:
        # Without %system.fp%, the folder of this file, GAMS would look in the working directory.
        if included := re.fullmatch(r'\$include "(%system\.fp%)?([\w.]+)"', line):
            yield from _code(path.with_name(included[2]) if included[1] else Path(included[2]), echoed)
        elif "%" in line:
            raise SyntaxError(f"GAMS would substitute in: {line}")
        elif echo := re.fullmatch(r"\$onEcho > ([\w.]+)", line):
            echoed[echo[1]] = list(iter(lambda: next(lines), "$offEcho"))
        elif optional := re.fullmatch(r"\$if exist ([\w.]+) ([^$]+)", line):
            if Path(optional[1]).exists():
                yield optional[2]
        elif line.startswith("$") and line != "$onEmpty":
            raise SyntaxError(f"unknown compiler command: {line}")
        elif not line.startswith(("*", "$")):
            yield line
