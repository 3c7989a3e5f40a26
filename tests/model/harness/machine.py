"""Checks statements as the GAMS compiler does, executes them, and generates a model's rows.

The numbers in its errors are GAMS's, from gamserrs.txt.
"""

import math
import operator
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from gamspy._validation import RESERVED_WORDS

from . import syntax
from .syntax import Apply, Index, Over, Reference

_OPERATORS = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "u-": operator.neg},
    **{"eq": operator.eq, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    **{"not": operator.not_, "and": lambda a, b: bool(a and b), "or": lambda a, b: bool(a or b)},
    **{"min": min, "max": max, "sqr": lambda x: x * x},
}
# What a solver's own arithmetic has to supply, beside the operators.
FLOATS = {"rpower": math.pow, "sqrt": math.sqrt, "exp": math.exp, "log": math.log, "sum": sum}

_BOUNDS = {"free": (-math.inf, math.inf), "positive": (0.0, math.inf), "binary": (0.0, 1.0)}
_SUFFIXES = {
    "model": {"modelstat", "solvestat", "optfile", "reslim", "domlim", "bratio"},
    **dict.fromkeys(_BOUNDS, frozenset({"l", "lo", "up", "fx"})),
}
_RESERVED = {*RESERVED_WORDS, *_OPERATORS, *FLOATS, "cos", "sin", "gamma", "beta", "power"}
# Keys of the scope that no set can have: while rows are generated, the variables' values and the functions.
_VALUES, _FUNCTIONS = " values", " functions"


class GamsError(Exception):
    """GAMS would refuse this."""


def _require(condition, problem):
    if not condition:
        raise GamsError(problem)


class Row(NamedTuple):
    """`sense` is eq, <= or >=."""

    name: str
    key: tuple[str, ...]
    left: Any
    sense: str
    right: Any


@dataclass
class Symbol:
    kind: str
    domain: tuple[str, ...]
    has_values: bool
    members: list[str] | None = None  # of a static set
    data: dict[str, dict] = field(default_factory=lambda: defaultdict(dict))  # by suffix

    def default(self, suffix):
        return _BOUNDS[self.kind][suffix == "up"] if suffix in ("lo", "up") else 0.0

    def value(self, suffix, key=()):
        return self.data[suffix].get(key, self.default(suffix))


class Machine:
    """`solver(machine, solve)` is called for each solve statement. Time passes only if it adds to `seconds`.

    `unloaded` has the sets and parameters that were written to each GDX file.
    """

    def __init__(self, solver=None):
        self.solver = solver
        self.symbols: dict[str, Symbol] = {}
        self.definitions, self.models, self.options, self.displayed = {}, {}, {}, {}
        self.seconds, self.unloaded = 0.0, {}
        self._labels = {}  # in the order in which they first appear

    def run(self, statements):
        """Compile all of them, and only then execute."""
        for step in [self._statement(statement, frozenset()) for statement in statements]:
            if step:
                step({})

    def rows(self, model, values, functions=FLOATS):
        """The model's rows, with `values[name, key]` for each variable."""
        for name in self.models[model]:
            scopes, key, sense, left, right, _ = self.definitions[name]
            for scope in scopes({_VALUES: values, _FUNCTIONS: functions}):
                yield Row(name, key(scope), left(scope), sense, right(scope))

    def records(self):
        """What a GDX file of all symbols would hold of the sets and parameters: their domains, and no zeros."""
        return {
            name: (symbol.kind, symbol.domain, {key: x for key, x in symbol.data[""].items() if x})
            for name, symbol in self.symbols.items()
            if symbol.kind in ("set", "parameter")
        }

    def _symbol(self, name):
        _require(name in self.symbols, f"140 unknown symbol {name}")
        return self.symbols[name]

    def _members(self, name):
        _require(self._symbol(name).members is not None, f"187 {name} is not a static set")
        return self.symbols[name].members

    def _ordered(self, name):
        places = [self._labels[label] for label in self._members(name)]
        _require(places == sorted(places), f"198 {name} is not ordered")
        return {label: place for place, label in enumerate(self._members(name))}

    def _add(self, name, symbol):
        _require(name not in self.symbols and name not in _RESERVED, f"195 {name} is taken")
        self.symbols[name] = symbol

    def _declare(self, declaration):
        kind, name, domain, records = declaration.kind, declaration.name, declaration.domain, declaration.records
        symbol = Symbol(kind, domain, has_values=records is not None)
        symbol.data[""].update(records or ())
        _require(len(symbol.data[""]) == len(records or ()), f"172 {name} repeats a label")
        members = [self._members(one) for one in domain]
        if kind == "set" and not domain:
            symbol.members, symbol.domain = [label for (label,), _ in records], (name,)
            for label in symbol.members:
                self._labels.setdefault(label, len(self._labels))
        else:
            for key in symbol.data[""]:
                _require(len(key) == len(domain) and all(map(operator.contains, members, key)), f"170 {name}{key}")
        self._add(name, symbol)

    def _statement(self, node, controlled):
        match node:
            case syntax.Declaration():
                self._declare(node)
            case syntax.Alias():
                self._add(node.name, self._symbol(node.original))
            case syntax.Model():
                self._add(node.name, Symbol("model", (), has_values=True))
                self.models[node.name] = node.equations
            case syntax.Definition():
                self._define(node)
            case syntax.Assignment():
                return self._assignment(node, controlled)
            case syntax.Block():
                sets = (node.over,) if node.over else ()
                scopes = self._scopes(sets, node.condition, controlled, None)
                steps = [self._statement(inner, controlled | set(sets)) for inner in node.statements]
                return lambda outer: _run_block([step for step in steps if step], scopes(outer), bool(sets))
            case syntax.Break():
                _require(controlled, "break outside a loop")
                holds = self._expression(node.condition, controlled, None)
                return lambda scope: _leave_if(holds(scope))
            case syntax.Unload():
                return lambda _: self.unloaded.update({node.file_name: self.records()})
            case syntax.Solve():
                return self._solve(node)
            case syntax.Display():
                for name in node.names:
                    _require(self._symbol(name).has_values, f"141 {name} has no values")
                return lambda _: self.displayed.update({name: dict(self.symbols[name].data[""]) for name in node.names})
            case syntax.Option(name, (_, *layout)):
                _require(sum(layout) == len(self._symbol(name).domain), f"the layout does not fit {name}")
            case syntax.Option():
                self.options[node.name] = node.value
        return None

    def _define(self, node):
        name, needed = node.target.name, set()
        _require(self._symbol(name).kind == "equation" and name not in self.definitions, f"150 {name} is redefined")
        sets = tuple(index.name for index in node.target.indices)
        scopes = self._scopes(sets, node.condition, frozenset(), needed)
        sides = [self._expression(side, frozenset(sets), needed) for side in node.relation.operands]
        self.definitions[name] = scopes, self._key(node.target, sets), node.relation.operator, *sides, needed

    def _solve(self, node):
        for equation in self.models[node.model]:
            _require(equation in self.definitions, f"71 {equation} has no definition")
            for name in self.definitions[equation][-1]:
                symbol = self.symbols[name]
                _require(symbol.has_values or symbol.kind in _BOUNDS, f"66 {name} has no values")
                symbol.has_values = True
        _require(self._symbol(node.objective).kind == "free", "246 the objective is not free")
        return lambda _: self.solver(self, node)

    def _assignment(self, node, controlled):
        target, symbol = node.target, self._symbol(node.target.name)
        _require(target.attribute in _SUFFIXES.get(symbol.kind, {""}), f"143 bad suffix in {target}")
        _require(symbol.members is None, f"188 {target.name} is a static set")
        sets = tuple(one.name for one in target.indices if isinstance(one, Index) and one.name not in controlled)
        scopes = self._scopes(sets, node.condition, controlled, None)
        key, value = self._key(target, {*controlled, *sets}), self._expression(node.value, {*controlled, *sets}, None)
        symbol.has_values = True
        suffixes = ("l", "lo", "up") if target.attribute == "fx" else (target.attribute,)

        def assign(outer):
            values = [(key(scope), float(value(scope))) for scope in scopes(outer)]
            for suffix in suffixes:
                symbol.data[suffix].update(values)

        return assign

    def _scopes(self, sets, condition, controlled, needed):
        """A function that gives, for an outer scope, one for each combination of labels that meets the condition."""
        _require(len(set(sets) - set(controlled)) == len(sets), f"125 one of {sets} is under control already")
        members = [self._members(name) for name in sets]
        holds = None if condition is None else self._expression(condition, {*controlled, *sets}, needed, constant=True)

        def scopes(outer):
            scope = dict(outer)
            for labels in product(*members):
                scope.update(zip(sets, labels, strict=True))
                if holds is None or holds(scope):
                    yield scope

        return scopes

    def _key(self, reference, controlled):
        """A function that gives the labels. A lead past the end of its set gives None among them."""
        domain = self._symbol(reference.name).domain
        _require(len(domain) == len(reference.indices), f"148 wrong number of indices in {reference}")
        pickers = [self._picker(*pair, controlled) for pair in zip(reference.indices, domain, strict=True)]
        if len(pickers) > 1 and all(isinstance(index, Index) and not index.lead for index in reference.indices):
            return operator.itemgetter(*(index.name for index in reference.indices))
        return lambda scope: tuple([pick(scope) for pick in pickers])

    def _picker(self, index, expected, controlled):
        if isinstance(index, str):
            _require(index in self._members(expected), f"170 {index} is not in {expected}")
            return lambda _: index
        _require(index.name in controlled, f"149 {index.name} is not under control")
        _require(self._symbol(index.name) is self._symbol(expected), f"171 {index.name} in place of {expected}")
        if not index.lead:
            return operator.itemgetter(index.name)
        labels = list(self._ordered(index.name))
        following = dict(zip(labels, labels[index.lead :], strict=False))
        return lambda scope: following.get(scope[index.name])

    def _expression(self, node, controlled, needed, constant=False):
        """A function of a scope. In an equation `needed` collects the symbols; elsewhere it is None."""
        match node:
            case float():
                return lambda _: node
            case Reference():
                return self._reference(node, controlled, needed, constant)
            case Over():
                scopes = self._scopes(node.sets, node.condition, controlled, needed)
                body = self._expression(node.body, {*controlled, *node.sets}, needed, constant)
                if node.operator == "smax":
                    return lambda scope: max(map(body, scopes(scope)), default=-math.inf)
                return lambda scope: _call("sum", scope, [body(inner) for inner in scopes(scope)])
            case Apply("ord", (name,)):
                _require(name in controlled, f"149 {name} is not under control")
                places = self._ordered(name)
                return lambda scope: places[scope[name]] + 1.0
            case Apply("timeelapsed", ()):
                return lambda _: self.seconds
            case Apply("card", (name,)):
                records = self._symbol(name).data[""]
                return lambda _: float(sum(map(bool, records.values())))
            case Apply("$", (value, condition)):
                value = self._expression(value, controlled, needed, constant)
                condition = self._expression(condition, controlled, needed, constant=True)
                return lambda scope: value(scope) if condition(scope) else 0.0
        operands = [self._expression(operand, controlled, needed, constant) for operand in node.operands]
        if (function := _OPERATORS.get(node.operator)) and len(operands) == 2:
            left, right = operands
            return lambda scope: function(left(scope), right(scope))
        if function:
            return lambda scope: function(*[operand(scope) for operand in operands])
        return lambda scope: _call(node.operator, scope, *[operand(scope) for operand in operands])

    def _reference(self, node, controlled, needed, constant):
        symbol, key = self._symbol(node.name), self._key(node, controlled)
        if needed is None:
            _require(symbol.has_values, f"141 {node.name} has no values")
        else:
            needed.add(node.name)
        if symbol.kind in _BOUNDS and not node.attribute:
            _require(needed is not None and not constant, f"143 variable {node.name} needs a suffix here")
            return lambda scope: 0.0 if None in (labels := key(scope)) else scope[_VALUES][node.name, labels]
        _require(node.attribute in _SUFFIXES.get(symbol.kind, {""}), f"143 bad suffix in {node}")
        records, default = symbol.data[node.attribute], symbol.default(node.attribute)
        return lambda scope: records.get(key(scope), default)


class _LoopLeft(Exception):
    """A break statement."""


def _leave_if(condition):
    if condition:
        raise _LoopLeft


def _run_block(steps, scopes, is_loop):
    try:
        for scope in scopes:
            for step in steps:
                step(scope)
    except _LoopLeft:
        if not is_loop:
            raise


def _call(name, scope, *operands):
    """Constants are worked out here, so that a solver's functions see only its own expressions."""
    is_constant = all(isinstance(operand, float) for operand in operands)
    return (FLOATS if is_constant else scope.get(_FUNCTIONS, FLOATS))[name](*operands)
