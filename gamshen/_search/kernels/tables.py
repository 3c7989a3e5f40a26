"""How the kernels see their tables.

Kernels take one argument for all their tables. As numba arrays, each table would be seven words and a reference
count, copied at every call. `as_pointers` makes each a bare pointer, which the kernels index as before.
"""

import operator
from typing import Any

from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model


class Table(types.Type):
    """A pointer to the first item of a one-dimensional array."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Table({dtype})")


@register_model(Table)
class _TableModel(models.PrimitiveModel):
    def __init__(self, manager: Any, table: Table) -> None:
        super().__init__(manager, table, manager.lookup(table.dtype).get_data_type().as_pointer())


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


@lower_builtin(operator.getitem, Table, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.unpack_value(builder, signature.return_type, builder.gep(values[0], [values[1]], inbounds=True))


@lower_builtin(operator.setitem, Table, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    context.pack_value(builder, signature.args[2], values[2], builder.gep(values[0], [values[1]], inbounds=True))
    return context.get_dummy_value()


@intrinsic
def as_pointers(_: Any, arrays: Any) -> Any:
    """The same named tuple with a Table for each array, and the record itself for an array of no dimensions."""
    members = [Table(array.dtype) if array.ndim else array.dtype for array in arrays]
    result = types.NamedTuple(members, arrays.instance_class)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        pointers = [
            context.make_array(array)(context, builder, builder.extract_value(values[0], n)).data
            for n, array in enumerate(arrays)
        ]
        return context.make_tuple(builder, result, pointers)

    return result(arrays), generate
