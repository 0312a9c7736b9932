"""What a layout declares."""

from collections.abc import Callable
from typing import NamedTuple

from lotproof.files.cells import CellReader
from lotproof.files.observations import Observations
from lotproof.files.roles import Role


class Layout(NamedTuple):
    needs: tuple[Role, ...]
    allows: tuple[Role, ...]
    read: Callable[[CellReader], Observations]
