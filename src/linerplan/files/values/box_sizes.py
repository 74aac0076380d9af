"""What follows from the length in a box type's name: its slots, and the prices that hold for it."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.case.box_codes import box_code, covers, type_named
from linerplan.case.columns import fold
from linerplan.case.links import haul_of
from linerplan.case.schema import BoxType, Case, Link
from linerplan.errors import Problem, figure, listing
from linerplan.files.tables.cells import Cells

_OPEN = 0.0
"""What a row holds in place of its slots, until the whole case has shown what a slot is."""


def leave_slots_open(kinds: Sequence[BoxType], cells: Cells) -> list[BoxType]:
    slots = cells.columns.get("slots", ())
    given = {row for row, cell in zip(cells.rows, slots, strict=False) if cell != ""}
    return [
        replace(kind, slots=_OPEN) if kind.row not in given and box_code(kind.box_type) else kind
        for kind in kinds
    ]


def fill_slots(case: Case, feet_a_slot: int | None) -> tuple[Case, list[Problem]]:
    """Where a slot has no known length, each box takes one."""
    kinds, told = [], []
    for kind in case.box_types:
        if kind.slots == _OPEN and (code := box_code(kind.box_type)):
            kinds.append(replace(kind, slots=code.feet / (feet_a_slot or code.feet)))
            if kinds[-1].slots != 1 and (code.is_doubtful or not code.is_iso):
                told.append(kinds[-1])
        else:
            kinds.append(kind)
    case = replace(case, box_types=tuple(kinds))
    if not told:
        return case, []
    sizes = listing(f"a {kind.box_type} box takes {figure(kind.slots)}" for kind in told)
    fault = f"slots is blank, so by its length {sizes} {case.settings.unit} of capacity"
    remedy = "Fill in its slots, or set unit to what capacity is counted in."
    return case, [case.problem("box_types", told[0], "slots", fault, remedy, is_error=False)]


def for_each_height(links: Sequence[Link], box_types: Sequence[str]) -> list[Link]:
    """A haulier's price for `40ft` holds for each such type that has no row of its own."""
    own = {
        (haul_of(link), type_named(link.box_type or "", box_types))
        for link in links
        if not _is_a_length(link, box_types)
    }
    rows = []
    for link in links:
        covered = [
            replace(link, box_type=name)
            for name in box_types
            if _is_a_length(link, box_types)
            and covers(link.box_type or "", name)
            and (haul_of(link), name) not in own
        ]
        rows += covered or [link]
    return rows


def _is_a_length(link: Link, box_types: Sequence[str]) -> bool:
    code = box_code(link.box_type or "")
    return bool(
        code and code.is_high is None and fold(link.box_type or "") not in map(fold, box_types)
    )
