"""From cells to labelled rows, each with its period."""

from ..limits import *  # noqa: F403
