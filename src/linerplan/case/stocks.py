"""Stocks that a list gives under several spellings of one type of box."""

from dataclasses import replace
from functools import cache, partial

from linerplan.case.box_codes import type_named
from linerplan.case.columns import fold
from linerplan.case.schema import Case, PortBox
from linerplan.errors import Problem, figure, likewise


def add_up_spellings(case: Case, problems: list[Problem]) -> Case:
    """A depot counts 22G0 and 22G1 apart. Where the case has one type for both, their stocks add up."""
    type_of = cache(partial(type_named, listed=[kind.box_type for kind in case.box_types]))
    kept, added = list[PortBox](), list[tuple[PortBox, PortBox]]()
    first: dict[tuple[str | None, ...], int] = {}
    spelt: set[tuple[str | None, ...]] = set()
    for row in case.port_boxes:
        if row.box_type and row.stock is not None and (kind := type_of(row.box_type)):
            key = case.spelling.get(fold(row.port), row.port), row.carrier, kind
            is_new = (*key, fold(row.box_type)) not in spelt
            spelt.add((*key, fold(row.box_type)))
            at = first.setdefault(key, len(kept))
            if at < len(kept) and is_new and _differ_only_in_stock(kept[at], row):
                added.append((row, kept[at]))
                kept[at] = replace(kept[at], stock=(kept[at].stock or 0) + row.stock)
                continue
        kept.append(row)
    if not added:
        return case
    row, other = added[0]
    fault = (
        f"'{row.box_type}' and '{other.box_type}' are one type, so their stocks at {row.port}, "
        f"{figure(row.stock or 0)} and {figure(other.stock or 0)}, are added"
    )
    fault += likewise(row.row for row, _ in added[1:])
    remedy = "To keep them apart, list both in box_types."
    problems.append(case.problem("port_boxes", row, "box_type", fault, remedy, is_error=False))
    return replace(case, port_boxes=tuple(kept))


def _differ_only_in_stock(one: PortBox, other: PortBox) -> bool:
    return one == replace(other, port=one.port, box_type=one.box_type, stock=one.stock)
