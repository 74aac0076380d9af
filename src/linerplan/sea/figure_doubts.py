"""Warnings about the figures of a case with real ports. One with made-up ports may have any."""

from collections.abc import Iterator

from linerplan.case.box_codes import box_length, feet_of_a_slot
from linerplan.case.checks.figures.doubt import Doubt, as_warnings
from linerplan.case.checks.figures.futures import unusual_scenario_values
from linerplan.case.checks.figures.ranges import impossible_figures, unusual_figures
from linerplan.case.checks.figures.ships import ship_doubts
from linerplan.case.checks.figures.trade import (
    calls_that_earn,
    demand_against_fleet,
    lanes_against_fleet,
    safety_stocks_against_yards,
    spreads_against_volumes,
)
from linerplan.case.schema import Case
from linerplan.errors import Problem
from linerplan.sea.distance_doubts import distance_doubts, links_against_distances
from linerplan.sea.positions import locate


def figure_doubts(case: Case) -> tuple[Problem, ...]:
    """They are kept with the case, since each change to it asks for them again."""
    if "_figure_doubts" not in vars(case):
        vars(case)["_figure_doubts"] = tuple(_warnings(case)) if has_real_ports(case) else ()
    doubts: tuple[Problem, ...] = vars(case)["_figure_doubts"]
    return doubts


def has_real_ports(case: Case) -> bool:
    """Whether most seaports have a position. A made-up name may happen to be that of a port."""
    ports = [port for port in case.ports if port.kind == "port"] or case.ports
    return 2 * sum(locate(port).point is not None for port in ports) > len(ports)


def _warnings(case: Case) -> Iterator[Problem]:
    """A cell is told of once, so the checks with the most evidence of the cause come first."""
    unusual = list(unusual_figures(case))
    impossible = list(impossible_figures(case))
    ships = list(ship_doubts(case, (*impossible, *unusual)))
    is_fleet_sound = not any(
        x.rows and x.column == "capacity" and x.table == "vessels" for x in (*unusual, *ships)
    )
    doubts = (
        *distance_doubts(case),
        *calls_that_earn(case),
        *(demand_against_fleet(case) if is_fleet_sound else ()),
        *unusual,
        *ships,
        *(lanes_against_fleet(case) if is_fleet_sound else ()),
        *spreads_against_volumes(case),
        *safety_stocks_against_yards(case),
        *links_against_distances(case),
        *unusual_scenario_values(case),
    )
    return as_warnings(case, doubts, told=(*impossible, _held_to_their_length(case)))


def _held_to_their_length(case: Case) -> Doubt:
    """The types whose slots `boxes_take_their_length` judges, in every case."""
    has_feet = feet_of_a_slot(case.settings.unit)
    named = [kind for kind in case.box_types if has_feet and box_length(kind.box_type)]
    return Doubt("box_types", "slots", named, str, "")
