"""What the reader knows of a case by the time that it comes to a sheet's header."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from linerplan.case.schema import Case
from linerplan.files.containers.grid import Grid
from linerplan.files.own_columns import headers_grid, read_table
from linerplan.files.tables.meanings import meanings_for

CONTEXT_TABLES = ("headers", "box_types", "ports")
"""In the order of reading. The ports tell a matrix from a list."""


@dataclass(frozen=True, eq=False)
class Context:
    """The grids are read only when asked for, since an undo replays every edit."""

    grids: Mapping[str, Grid] = field(default_factory=dict)

    @cached_property
    def case(self) -> Case:
        """With as much of those tables as can be read, and nothing else."""
        case = Case(ports=(), demand=())
        for name in (name for name in CONTEXT_TABLES if name in self.grids):
            if name == "headers" and not self.has_headers_table:
                continue
            grid = replace(self.grids[name], meanings=meanings_for(case.headers, name))
            table: dict[str, Any] = {name: read_table(grid, name, case, None)[0].content or ()}
            case = replace(case, **table)
        return case

    @property
    def has_headers_table(self) -> bool:
        """A sheet of that name may hold something else."""
        return "headers" in self.grids and bool(headers_grid(lambda: self.grids["headers"], []))

    @property
    def box_types(self) -> list[str]:
        return [kind.box_type for kind in self.case.box_types]
