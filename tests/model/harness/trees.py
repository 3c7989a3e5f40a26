"""The statements that gamspy has built, read from its own objects."""

import gamspy as gp
from gamspy._algebra.condition import Condition
from gamspy._algebra.expression import Expression, ShiftExpression
from gamspy._algebra.operation import Operation
from gamspy._symbols.implicits.implicit_symbol import ImplicitSymbol
from gamspy.math import MathOp

from .syntax import RELATIONS, Alias, Apply, Assignment, Declaration, Definition, Index, Model, Over, Reference


def statement(node):
    if isinstance(node, Expression):
        target, condition = _split(node.left)
        kind = {"=": Assignment, "..": Definition}[node.operator]
        return kind(expression(target), condition, expression(node.right))
    if isinstance(node, gp.Model):
        return Model(node.name.lower(), tuple(equation.name.lower() for equation in node.equations))
    if isinstance(node, gp.Alias):
        return Alias(node.alias_with.name.lower(), node.name.lower())
    kind = node.type if isinstance(node, gp.Variable) else type(node).__name__.lower()
    domain = tuple(name.lower() for name in node.domain_names if name != "*")
    return Declaration(kind, node.name.lower(), domain, _records(node))


def _records(symbol):
    # gamspy writes an empty data list for a symbol without records.
    rows = [] if symbol._records is None else symbol._records.to_numpy().tolist()
    return tuple((tuple(row[:-1]), 1.0 if isinstance(symbol, gp.Set) else row[-1]) for row in rows)


def _split(node):
    return (node.conditioning_on, expression(node.condition)) if isinstance(node, Condition) else (node, None)


def expression(node):
    match node:
        case int() | float():
            return float(node)
        case gp.Number():
            return expression(node._value)
        case Condition():
            return Apply("$", (expression(node.conditioning_on), expression(node.condition)))
        case Expression():
            operands = tuple(expression(side) for side in (node.left, node.right) if side is not None)
            return Apply(RELATIONS.get(node.operator, node.operator), operands)
        case MathOp():
            return Apply(node.op_name.lower(), tuple(map(expression, node.elements)))
        case gp.Ord() | gp.Card():
            return Apply(type(node).__name__.lower(), (node._symbol.name.lower(),))
        case Operation():
            return _over(node)
        case ImplicitSymbol():
            name, _, attribute = node.name.lower().partition(".")
            return Reference(name, attribute, tuple(map(_index, node._reference_domain())))
        case gp.Parameter() | gp.Variable() | gp.Equation() if not node.dimension:
            return Reference(node.name.lower())
    raise NotImplementedError(repr(node))


def _over(node):
    sets, condition = node.op_domain, None
    if isinstance(sets[0], Condition):
        (filtered,) = sets
        domain, condition = _split(filtered)
        sets = domain.sets if isinstance(domain, gp.Domain) else [domain]
    return Over(node._op_name, tuple(one.name.lower() for one in sets), condition, expression(node.rhs))


def _index(node):
    if isinstance(node, str):
        return node.lower()
    if isinstance(node, ShiftExpression):
        return Index(node.parent.name.lower(), {"+": 1, "-": -1}[node.operator] * node.jump)
    return Index(node.name.lower())
