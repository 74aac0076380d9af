"""Checks of the tables that only the dated plan for empties reads."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from itertools import chain, pairwise

from linerplan.case.dated_schema import Forecast
from linerplan.case.days import day_text
from linerplan.case.schema import Case
from linerplan.errors import Problem, figure, suggest

Problems = Iterator[Problem]
_NEARLY_A_YEAR = 330
"""Days, which leave five weeks for the step from one row to the next."""


def ships_are_spelt_alike(case: Case) -> Problems:
    """A slip in a name makes a ship of one call. Names that differ in a number are meant to."""
    by_number: dict[tuple[str, ...], list[str]] = {}
    for ship in case.voyages_of:
        by_number.setdefault(tuple(re.findall(r"\d+", ship)), []).append(ship)
    for ships in by_number.values():
        regulars = [ship for ship in ships if len(case.voyages_of[ship]) > 1]
        for ship in (ship for ship in ships if len(case.voyages_of[ship]) == 1):
            for like in get_close_matches(ship, regulars, n=1, cutoff=0.85):
                fault = (
                    f"'{ship}' makes only this call, and is taken for another ship than '{like}'"
                )
                call, remedy = case.voyages_of[ship][0], "If they are one, correct the name."
                yield case.problem("voyages", call, "ship", fault, remedy, is_error=False)


def voyages_keep_out_of_depots(case: Case) -> Problems:
    for call in case.voyages:
        if case.port(call.port).kind == "depot":
            fault = f"{call.port} is a depot, so {call.ship} cannot call there"
            remedy = "Join it to a port in links, or make its kind port."
            yield case.problem("voyages", call, "port", fault, remedy)


def forecast_has_days(case: Case) -> Problems:
    for row in case.forecast:
        if not (row.date or row.week):
            fault, remedy = "the row has no date or week", "Give one, in a column of that name."
            yield case.problem("forecast", row, "date", fault, remedy)
        elif row.transit_days is not None and not row.destination:
            fault = "transit_days is given without a destination"
            yield case.problem("forecast", row, "destination", fault, "Fill it in, or clear both.")
    if case.forecast and not any(row.need or row.returns for row in case.forecast):
        fault, remedy = "no box is needed or returned", "Fill in the columns need and returns."
        yield case.problem("forecast", None, "need", fault, remedy, is_error=False)


def years_roll_over(case: Case) -> Problems:
    """Weeks that are filled down a column go from 202653 to 202601, which is a year too early."""
    rows = [row for row in case.forecast if row.date or row.week]
    for before, row in chain(_a_year_apart_in_order(rows), _a_year_apart_alone(rows)):
        fault = (
            f"this is {day_text(row.first_day)}, though a year later it would follow "
            f"{day_text(before.first_day)} in row {before.row}. Both are read as typed"
        )
        column, remedy = "date" if row.date else "week", "If one year is wrong, correct it."
        yield case.problem("forecast", row, column, fault, remedy, is_error=False)
        return


def _follows_a_year_later(before: Forecast, row: Forecast) -> bool:
    return _NEARLY_A_YEAR <= (before.first_day - row.first_day).days <= 53 * 7


def _a_year_apart_in_order(rows: list[Forecast]) -> Iterator[tuple[Forecast, Forecast]]:
    """Where one place's rows fall back by a year, to a day that it has not had."""
    series: dict[tuple[str | None, ...], dict[date, Forecast]] = {}
    for row in rows:
        key = row.port, row.box_type, row.destination
        series.setdefault(key, {}).setdefault(row.first_day, row)
    for by_day in series.values():
        yield from (pair for pair in pairwise(by_day.values()) if _follows_a_year_later(*pair))


def _a_year_apart_alone(rows: list[Forecast]) -> Iterator[tuple[Forecast, Forecast]]:
    """In any order: the first days of all stand half a year off, and belong after the last."""
    by_day = {row.first_day: row for row in reversed(rows)}
    days = sorted(by_day)
    if any((later - day).days > 182 for day, later in pairwise(days)):
        last, first = by_day[days[-1]], by_day[days[0]]
        yield from [(last, first)] * _follows_a_year_later(last, first)


def boxes_aboard_fit(case: Case, start: date | None) -> Problems:
    """The room on leaving the call before the horizon says what fits, or else the ship's largest."""
    slots = {kind.box_type: kind.slots for kind in case.box_types}
    taken: dict[str, float] = {}
    for row in case.aboard:
        if not (calls := case.voyages_of.get(row.ship)):
            remedy = suggest(row.ship, case.voyages_of, "Give its calls there, or delete the row.")
            yield case.problem("aboard", row, "ship", f"'{row.ship}' is not in voyages", remedy)
            continue
        size = slots.get(row.box_type or next(iter(slots), ""), 1.0)
        before = taken.get(row.ship, 0.0)
        taken[row.ship] = before + size * row.empties
        past = [call for call in calls if start and call.date < start]
        limit = past[-1] if past else max(calls, key=lambda call: call.room or 0)
        if limit.room is None or not (past or all(call.room is not None for call in calls)):
            continue  # It is checked once the weekly plan has filled in the room.
        if (past or limit.room) and before <= limit.room + 1e-9 < taken[row.ship]:
            where = "on leaving" if past else "at most, on leaving"
            fault = (
                f"the empties aboard {row.ship} take {figure(taken[row.ship])} {case.settings.unit}, "
                f"but it has room for {figure(limit.room)} {where} {limit.port} on {day_text(limit.date)}"
            )
            remedy = "Correct them, or give its last call before start_date with the room it had."
            yield case.problem("aboard", row, "empties", fault, remedy)


def dated_rows_name_their_type(case: Case) -> Problems:
    if len(case.box_types) < 2:
        return
    for table in ("forecast", "aboard"):
        if untyped := [row for row in getattr(case, table) if row.box_type is None]:
            fault = f"{len(untyped):,} of the rows name no type and are read as {case.box_types[0].box_type}"
            yield case.problem(table, untyped[0], "box_type", fault, "Fill it in.", is_error=False)


def yard_figures_name_their_type(case: Case) -> Problems:
    """A yard's limit is easily meant for all its boxes together, but each type keeps its own."""
    for table in ("ports", "port_boxes") if len(case.box_types) > 1 else ():
        untyped = [row for row in getattr(case, table) if not getattr(row, "box_type", None)]
        for name in ("stock", "safety_stock", "max_stock", "max_lease"):
            if shared := next((row for row in untyped if getattr(row, name)), None):
                fault = (
                    f"a {name} with no box type counts once for each type that does not override it"
                )
                remedy = "Give it by type in port_boxes."
                yield case.problem(table, shared, name, fault, remedy, is_error=False)


def stocks_are_not_headed_empties(case: Case) -> Problems:
    for table in ("ports", "port_boxes") if case.is_for_equipment else ():
        if row := next((x for x in getattr(case, table) if x.empties and x.stock is None), None):
            fault = "empties is a weekly surplus, which is not used beside a forecast"
            remedy = "If these are the empties on hand, head the column 'stock'."
            yield case.problem(table, row, "empties", fault, remedy, is_error=False)


def dated_problems(case: Case) -> Problems:
    yield from ships_are_spelt_alike(case)
    yield from voyages_keep_out_of_depots(case)
    yield from forecast_has_days(case)
    yield from years_roll_over(case)
    yield from dated_rows_name_their_type(case)
    yield from yard_figures_name_their_type(case)
    yield from stocks_are_not_headed_empties(case)
    if case.voyages or not case.demand:  # Else the ships have no names until they are planned.
        yield from boxes_aboard_fit(case, case.settings.start_date)


def deferred(problem: Problem) -> Problem:
    """A fault in a dated table does not stop a case with demand, whose other commands never read it."""
    if not problem.is_error:
        return problem
    return replace(problem, remedy=f"{problem.remedy} Only reposition needs this.", is_error=False)


def dated_tables_are_sound(case: Case) -> Problems:
    return map(deferred, dated_problems(case)) if case.demand else dated_problems(case)
