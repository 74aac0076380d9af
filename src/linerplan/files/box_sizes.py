"""The slots of a box type whose cell is blank, from the length that its name gives."""

from collections.abc import Sequence
from dataclasses import replace

from linerplan.case.box_codes import box_code
from linerplan.case.schema import BoxType, Case
from linerplan.errors import Problem, figure, listing
from linerplan.files.cells import Cells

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
