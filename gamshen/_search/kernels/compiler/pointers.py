"""How the kernels see their tables.

Kernels take one argument for all their tables. As numba arrays, each table would be seven words and a reference
count, copied at every call. `as_pointers` makes each a bare pointer, which the kernels index as before, and passes
one pointer to them all. In the checked build, each also has its length, and an index outside it raises IndexError.
"""

import hashlib
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model

from ... import cache


class Table(types.Type):
    """A pointer to the first item of a one-dimensional array."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"{type(self).__name__}({dtype})")


class CheckedTable(Table):
    """With the array's length."""


class Directory(types.Type):
    """A pointer to a row of tables, which are read as attributes and never change."""

    def __init__(self, tables: dict[str, Any]) -> None:
        self.tables = tables
        super().__init__(f"Directory({hashlib.sha256(repr(tables).encode()).hexdigest()[:16]})")


@register_model(Directory)
class _DirectoryModel(models.PrimitiveModel):
    def __init__(self, manager: Any, directory: Directory) -> None:
        entries = ir.LiteralStructType([manager.lookup(table).get_value_type() for table in directory.tables.values()])
        super().__init__(manager, directory, entries.as_pointer())


@register_model(Table)
class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, table: Table) -> None:
        super().__init__(manager, table, manager.lookup(table.dtype).get_data_type().as_pointer())


@register_model(CheckedTable)
class _CheckedTableModel(models.StructModel):
    def __init__(self, manager: Any, table: Table) -> None:
        super().__init__(manager, table, [("first", Table(table.dtype)), ("length", types.intp)])


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        table = arguments[0]
        return table.dtype(table, types.intp) if isinstance(table, Table) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        table = arguments[0]
        return types.none(table, types.intp, table.dtype) if isinstance(table, Table) else None


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, index = values[:2]
    if isinstance(signature.args[0], CheckedTable):
        table, length = (builder.extract_value(table, n) for n in range(2))
        # Compared without sign, so that a negative index is a huge one.
        with builder.if_then(builder.icmp_unsigned(">=", index, length), likely=False):
            message = f"An index is outside its table in {context.fndesc.qualname}."
            context.call_conv.return_user_exc(builder, IndexError, (message,))
    return builder.gep(table, [index], inbounds=True)


@lower_builtin(operator.getitem, Table, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.unpack_value(builder, signature.return_type, _address(context, builder, signature, values))


@lower_builtin(operator.setitem, Table, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    context.pack_value(builder, signature.args[2], values[2], _address(context, builder, signature, values))
    return context.get_dummy_value()


@infer_getattr
class _GetTable(AttributeTemplate):
    key = Directory

    def generic_resolve(self, directory: Directory, name: str) -> Any:
        return directory.tables.get(name)


@lower_getattr_generic(Directory)
def _look_up(context: Any, builder: Any, directory: Directory, value: Any, name: str) -> Any:
    table = builder.load(cgutils.gep_inbounds(builder, value, 0, list(directory.tables).index(name)))
    table.set_metadata("invariant.load", builder.module.add_metadata([]))
    return table


def _opaque(builder: Any, pointer: Any) -> Any:
    """The same pointer, from a call that the optimiser leaves alone, so that no look-up can move ahead of it."""
    same = ir.Function(builder.module, ir.FunctionType(pointer.type, [pointer.type]), "gamshen_opaque")
    same.linkage = "internal"
    for attribute in ("noinline", "optnone"):
        same.attributes.add(attribute)
    ir.IRBuilder(same.append_basic_block()).ret(same.args[0])
    return builder.call(same, [pointer])


@intrinsic
def as_pointers(_: Any, arrays: Any) -> Any:
    """A named tuple as a Directory: with a Table for each array, and the record itself for one of no dimensions."""
    kind = CheckedTable if cache.CHECKS_INDEXES else Table
    members = [kind(array.dtype) if array.ndim else array.dtype for array in arrays]
    directory = Directory(dict(zip(arrays.fields, members, strict=True)))

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        entries = cgutils.alloca_once(builder, context.get_value_type(directory).pointee)
        for n, member in enumerate(members):
            array = context.make_array(arrays[n])(context, builder, builder.extract_value(values[0], n))
            table = array.data
            if isinstance(member, CheckedTable):
                table = context.make_tuple(builder, member, [table, array.nitems])
            builder.store(table, cgutils.gep_inbounds(builder, entries, 0, n))
        return _opaque(builder, entries)

    return directory(arrays), generate
