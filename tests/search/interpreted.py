"""A chain's state as plain Python objects, on which any one kernel can be called."""

import copy
from types import SimpleNamespace


class Table(list):
    """As a compiled table, it copies a record that is stored in it. It refuses a negative index."""

    def __getitem__(self, index):
        assert index >= 0
        return super().__getitem__(index)

    def __setitem__(self, index, item):
        assert index >= 0
        super().__setitem__(index, copy.copy(item) if isinstance(item, SimpleNamespace) else item)


def interpreted(chain):
    def convert(array):
        if not array.dtype.names:
            return Table(array.tolist())
        items = [SimpleNamespace(**dict(zip(array.dtype.names, item, strict=True))) for item in array.ravel().tolist()]
        return Table(items) if array.ndim else items[0]

    return type(chain._search)(*map(convert, chain._search))
