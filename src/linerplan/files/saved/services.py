"""The sheet `services` of a plan's workbook, which names its ports and is read back as a table."""

import re
from collections.abc import Mapping, Sequence

from linerplan.case.columns import fold, split_ports
from linerplan.case.schema import Case
from linerplan.files.containers.grid import Cell
from linerplan.sea.positions import locate
from linerplan.service.rotation import rotation_text

_RESULTS = ("Capacity", "Average speed", "Round trip", "Cost", "Peak use", "Value of one more slot")
_ARROW = " > "


def result_columns(header: Sequence[Cell]) -> set[int]:
    """The places of a plan's figures. One or two such headers may be the planner's own."""
    places = {at for at, cell in enumerate(header) if str(cell).partition(" (")[0] in _RESULTS}
    return places if len(places) > len(_RESULTS) / 2 else set()


def with_names(rotation: str, names: Mapping[str, str]) -> str:
    """As `Shanghai (CNSHA) > Ningbo (CNNGB)`. A name that holds an arrow would not be read back."""
    return rotation_text([
        f"{names[port]} ({port})" if port in names and len(split_ports(f"{names[port]} .")) == 1 else port
        for port in rotation.split(_ARROW)
    ])  # fmt: skip


def without_names(rotation: Cell, case: Case) -> Cell:
    """The reverse. A call whose name is another port's stays as it is, and is then refused."""
    spelling = case.spelling

    def port_of(call: str) -> str:
        for bracket in re.finditer(r" \((?=.+\)$)", call) if fold(call) not in spelling else ():
            name, port = call[: bracket.start()], call[bracket.end() : -1]
            if not (meant := spelling.get(fold(port))):
                continue
            is_own = fold(name) == fold(locate(case.port(meant)).name or "")
            if is_own or fold(name) not in spelling:
                return port
        return call

    if (
        not isinstance(rotation, str)
        or "(" not in rotation
        or len(calls := split_ports(rotation)) < 2
    ):
        return rotation
    return rotation_text(list(map(port_of, calls)))
