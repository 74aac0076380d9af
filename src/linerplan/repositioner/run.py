"""Plan the empties day by day."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from linerplan.budget import Budget
from linerplan.case.checks.dated import boxes_aboard_fit, dated_problems
from linerplan.case.dated_schema import MOST_DAYS
from linerplan.case.days import day_text
from linerplan.case.schema import Case
from linerplan.errors import InputError, Problem, refuse
from linerplan.plan.types import Plan, tidy
from linerplan.repositioner import unroll
from linerplan.repositioner.arcs import build_network
from linerplan.repositioner.assemble import assemble
from linerplan.repositioner.audit import audit
from linerplan.repositioner.build import build_horizon
from linerplan.repositioner.horizon import Horizon
from linerplan.repositioner.outcome import Outcome
from linerplan.repositioner.pace import finishing_seconds
from linerplan.repositioner.previous import Previous
from linerplan.repositioner.rooms import with_rooms
from linerplan.repositioner.search import Best, least_cost
from linerplan.repositioner.serve_first import served_first
from linerplan.repositioner.types import DatedPlan
from linerplan.sea.voyage_checks import calls_out_of_order

MOST_STOCKS = 500_000
"""Places, times box types, times days."""
_MOST_BOXES = 10**9
"""Up to here, floating point counts millionths of a box exactly."""


def needs_weekly_plan(case: Case) -> bool:
    has_rooms = all(call.room is not None for call in case.voyages)
    return bool(case.planned_services) and not (case.forecast and case.voyages and has_rooms)


def refuse_faults(case: Case) -> None:
    """The faults that the other commands let pass."""
    found = (*case.dated_faults, *dated_problems(case), *calls_out_of_order(case))
    if faults := [p for p in dict.fromkeys(found) if p.is_error]:
        raise InputError(*faults)
    if len(case.carriers) > 1:
        raise refuse("reposition plans one line's boxes", "Give a case with one carrier.")
    if not (case.forecast or case.demand):
        remedy = "Give it a row for each place and day, or give demand and services."
        raise InputError(case.problem("forecast", None, None, "there is no forecast", remedy))
    blank = next((call for call in case.voyages if call.room is None), None)
    if blank and not (case.demand and case.vessels):
        fault = (
            "the cell is blank, and without demand and vessels there is no weekly plan to fill it"
        )
        remedy = "Fill in the slots free for empties, or give all calls the same with --set voyages.room=200."
        raise InputError(case.problem("voyages", blank, "room", fault, remedy))


def horizon_of(case: Case, weekly: Plan | None, doubts: list[Problem]) -> Horizon:
    """The weekly plan gives whichever of voyages and forecast the case lacks."""
    start = case.settings.start_date or _first_day(case, doubts)
    days = case.settings.horizon_days or _natural_days(case, weekly, start)
    if (stocks := len(case.ports) * max(len(case.box_types), 1) * days) > MOST_STOCKS:
        fault = f"places times box types times days is {stocks:,}, and the limit is {MOST_STOCKS:,}"
        raise refuse(fault, "Shorten horizon_days, or plan one region at a time.")
    if start > date(2200, 1, 1):
        raise refuse(f"the plan would start on {day_text(start)}", "Correct start_date.")
    if case.services and case.voyages and not any(call.service for call in case.voyages):
        fault = "the ships sail as in this table, and not as the services do"
        remedy = "Delete it to have the services' timetables unrolled."
        doubts.append(case.problem("voyages", None, None, fault, remedy, is_error=False))
    cargo_on_links = np.zeros(len(case.links))
    if weekly:
        doubts += (*_unheeded(case), *_voyages_end_early(case, start + timedelta(days=days)))
        case = replace(
            case,
            voyages=with_rooms(case, weekly, start, doubts)
            or tuple(unroll.voyages(case, weekly, start, days)),
            forecast=case.forecast or tuple(unroll.forecast(case, weekly, start, days)),
        )
        cargo_on_links[:] = unroll.cargo_on_links(case, weekly)
    if faults := list(boxes_aboard_fit(case, start)):
        raise InputError(*faults)
    horizon = build_horizon(case, start, days, cargo_on_links, doubts)
    if (
        horizon.returns.sum() + horizon.bookings.need.sum() + horizon.yards.stock.sum()
        > _MOST_BOXES
    ):
        fault = f"the stocks and the forecast come to more than {_MOST_BOXES:,} boxes"
        raise refuse(fault, "Look for a figure far larger than the rest.")
    return horizon


def _first_day(case: Case, doubts: list[Problem]) -> date:
    dates = [*(row.first_day for row in case.forecast), *(row.date for row in case.voyages)]
    start = min(dates, default=date.today() + timedelta(days=-date.today().weekday() % 7))
    fault = f"there is no start_date, so the plan starts on {start:%A} {day_text(start)}"
    doubts.append(Problem(fault, "Set it in settings, to the day of the stocks.", is_error=False))
    return start


def _natural_days(case: Case, weekly: Plan | None, start: date) -> int:
    if weekly and not case.forecast:
        return min(unroll.natural_days(weekly), MOST_DAYS)
    last = max(case.forecast, key=lambda row: row.first_day + timedelta(days=row.days))
    days = (last.first_day - start).days + last.days
    if not 0 < days <= MOST_DAYS:
        side = "before" if days <= 0 else f"more than {MOST_DAYS} days after"
        fault = f"it ends on {day_text(last.first_day)}, {side} the start on {day_text(start)}"
        remedy = "Correct the date, or set start_date and horizon_days."
        raise InputError(case.problem("forecast", last, "date", fault, remedy))
    return days


def _unheeded(case: Case) -> Iterator[Problem]:
    """What a weekly case says that the dated plan does otherwise."""
    rows = (*case.ports, *case.port_boxes)
    if not any(row.stock is not None for row in rows):
        fault = "no stock is given, so every place starts with no empties"
        yield Problem(fault, "Fill it in, in ports or port_boxes.", is_error=False)
    if case.settings.empty_cost_per_mile:
        fault = "reposition does not charge empty_cost_per_mile"
        yield Problem(fault, "Add it to empty_load_cost if it matters.", is_error=False)
    if case.empty_balance == "off" and not case.forecast:
        fault = "empty_balance is off, so the cargo was chosen with no thought of its empties"
        yield Problem(fault, "Set it to cargo.", is_error=False)


def _voyages_end_early(case: Case, end: date) -> Iterator[Problem]:
    """The weekly plan's cargo goes on to the end of the horizon, whether ships are listed or not."""
    last = max((call.date for call in case.voyages), default=end)
    if not case.forecast and last < end - timedelta(weeks=1):
        fault = f"it ends on {day_text(last)}, and after that no ship brings empties for the cargo"
        remedy = "Import later schedules, or shorten horizon_days."
        yield case.problem("voyages", None, "date", fault, remedy, is_error=False)


def plan_empties(
    case: Case, horizon: Horizon, previous: DatedPlan | None, budget: Budget
) -> DatedPlan:
    earlier = previous and _on_horizon(previous, horizon)
    network, budget = build_network(horizon), budget.less(finishing_seconds(horizon))
    best = least_cost(network, budget.share(0.6) if earlier else budget)
    # The network's costs hold a trifle more, to break ties.
    bound = Outcome(horizon, network.moves(best.flow)).cost - (best.cost - best.bound)
    outcome = cheapest = _outcome(case, best)
    if earlier:
        price = case.settings.change_cost
        price = float(np.median(horizon.yards.shortage_cost)) / 100 if price is None else price
        steady, flow = network.keeping(earlier.moves, earlier.change_costs(price), best.flow)
        outcome = _outcome(case, least_cost(steady, budget.quiet(), replace(best, flow=flow)))
    plan = replace(assemble(case, outcome, bound), warnings=tuple(_held_back(outcome)))
    audit(plan, horizon, outcome.moves.short)
    if not earlier:
        return plan
    extra = tidy(max(0, outcome.cost - cheapest.cost))
    return replace(plan, order_changes=earlier.changes(outcome.moves), cost_of_keeping=extra)


def _outcome(case: Case, best: Best) -> Outcome:
    outcome = Outcome(best.network.horizon, best.network.moves(best.flow))
    return outcome if case.settings.hold_back else served_first(outcome)


def _held_back(outcome: Outcome) -> Iterator[str]:
    served = served_first(outcome)
    if (outcome.short - served.short).max() > 1e-3:
        fault = "some bookings are turned away early, to keep boxes as safety stock"
        remedy = f"Set hold_back to no to serve them first, which costs {served.cost - outcome.cost:,.0f} more."
        yield str(Problem(fault, remedy))


def _on_horizon(plan: DatedPlan, horizon: Horizon) -> Previous:
    previous = Previous(plan, horizon)
    if not previous.overlaps:
        raise refuse(
            f"the previous plan covers {plan.horizon_days} days from {plan.start_date}, none of "
            f"which is in the {horizon.days} from {horizon.start}",
            "Give a later plan, or correct start_date.",
        )
    return previous
