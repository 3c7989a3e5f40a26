from .read import read_typed_network as read_stamp  # noqa: F401
