"""Checks of what fills a ship besides slots: reefer plugs and weight."""

import re
from collections.abc import Iterator

from linerplan.case.box_codes import REEFER, box_code
from linerplan.case.schema import HEAVIEST_TONNES as HEAVIEST_TONNES
from linerplan.case.schema import BoxType, Case, Lane
from linerplan.errors import Problem, figure, listing

_REEFER = re.compile(r"reefer|refrigerated|(?<![a-z])(rf|rh|rq|hr|hcrf)(?![a-z])|\b\d\dr[01]\b|冷")
_SWITCHED_OFF = re.compile(r"\bnon?\b|(?<![a-z])nor\b")  # A non-operating reefer carries dry cargo.


def _names_a_reefer(name: str) -> bool:
    if code := box_code(name):
        return code.kind.endswith(REEFER) and not _SWITCHED_OFF.search(code.kind)
    return bool(_REEFER.search(name.casefold())) and not _SWITCHED_OFF.search(name.casefold())


def plugs_have_reefers(case: Case) -> Iterator[Problem]:
    if not (plugged := [vessel for vessel in case.vessels if vessel.reefer_plugs is not None]):
        return
    unmarked = [x for x in case.box_types if not x.reefer and _names_a_reefer(x.box_type)]
    if unmarked:
        fault = f"{listing(x.box_type for x in unmarked)} looks like a reefer, but is not marked and takes no plug"
        remedy = "Write yes under reefer if it needs one."
        yield case.problem("box_types", unmarked[0], "reefer", fault, remedy, is_error=False)
    elif not any(kind.reefer for kind in case.box_types):
        fault = "reefer_plugs limits nothing, because no box type is a reefer"
        remedy = "Write yes under reefer in box_types."
        yield case.problem("vessels", plugged[0], "reefer_plugs", fault, remedy, is_error=False)


def deadweight_has_weights(case: Case) -> Iterator[Problem]:
    if not (limited := [vessel for vessel in case.vessels if vessel.deadweight]):
        return
    remedy = "Fill in weight, in tonnes a box, in box_types or in demand."
    if not case.has_weights:
        fault = "deadweight limits nothing, because no box has a weight"
        yield case.problem("vessels", limited[0], "deadweight", fault, remedy, is_error=False)
    elif light := [x for x in case.demand if x.weight is None and not _type_of(case, x).weight]:
        fault = f"{len(light):,} of the lanes have no weight, and take none of the deadweight"
        yield case.problem("demand", light[0], "weight", fault, remedy, is_error=False)


def laden_boxes_outweigh_their_tare(case: Case) -> Iterator[Problem]:
    """A column is told of once, at its first odd figure."""
    weighed = [(x, x.weight, _type_of(case, x).tare) for x in case.demand if x.weight is not None]
    columns: tuple[tuple[str, str, list[tuple[Lane | BoxType, float, float]]], ...] = (
        ("box_types", "weight", [(x, x.weight, x.tare) for x in case.box_types if x.weight]),
        ("demand", "weight", [*weighed]),
    )
    for table, name, rows in columns:
        for row, tonnes, tare in [entry for entry in rows if entry[1] < entry[2]][:1]:
            fault = (
                f"a laden box of {figure(tonnes)} tonnes is lighter than its tare of {figure(tare)}"
            )
            remedy = "Give the weight of the cargo and the box together."
            yield case.problem(table, row, name, fault, remedy, is_error=False)


def _type_of(case: Case, lane: Lane) -> BoxType:
    named = (kind for kind in case.box_types if lane.box_type in (None, kind.box_type))
    return next(named, None) or BoxType(box_type="")
