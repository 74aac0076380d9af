"""A change of calls or ships costs a service its berth windows. This prices that loss by itself."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from linerplan.budget import Budget
from linerplan.case.calls import as_listed, has_windows, listed_calls
from linerplan.case.moments import Moment
from linerplan.case.schema import Call, Case, Service
from linerplan.errors import InfeasibleError, NoPlanYetError
from linerplan.plan.types import Plan, ServicePlan, tidy
from linerplan.service.costs import cycle_hours
from linerplan.service.fleet import remembered_sailing
from linerplan.service.sailing import Voyage
from linerplan.studies.compare.plans import compare_plans
from linerplan.studies.compare.services import kept_calls
from linerplan.studies.compare.types import LostWindows

_Lost = Sequence[tuple[Service, ServicePlan]]
"""Services as the case gave them before the change, and as plan A sails them."""


@dataclass(frozen=True)
class WindowLoss:
    PLANS: ClassVar = 3
    """That `price` makes."""

    before: Case
    """`after`, but with `services` as they were, and their windows."""
    after: Case
    services: Sequence[Service]
    """As they were before a change that leaves them without windows."""

    @classmethod
    def between(cls, earlier: Case, after: Case) -> "WindowLoss | None":
        now = {service.service: service for service in after.services}
        losing = {
            old.service: old
            for old in (as_listed(earlier, service) for service in earlier.services)
            if (new := now.get(old.service))
            and (new.rotation, new.ships) != (old.rotation, old.ships)
            and has_windows(listed_calls(earlier, old))
            and not has_windows(listed_calls(after, new))
            and set(old.rotation) <= after.index.keys()
        }
        if not losing:
            return None
        rows = after.calls_of | {name: earlier.calls_of[name] for name in losing}
        calls = tuple(row for listed in rows.values() for row in listed)
        before = replace(after, services=tuple((now | losing).values()), calls=calls)
        return cls(before, after, list(losing.values()))

    def price(
        self, a: Plan, b: Plan, planner: Callable[[Case, Budget], Plan], budget: Budget
    ) -> LostWindows | None:
        """`b` is the plan of `after`. None if `a` did not keep those windows either."""
        sailed, budget = {service.service: service for service in a.services}, budget.quiet()
        pairs = ((old, sailed[old.service]) for old in self.services if old.service in sailed)
        if not (lost := [pair for pair in pairs if self._keeps_windows(*pair)]):
            return None
        try:
            with_windows = planner(self.before, budget.share(1 / 3))
            without = planner(self._without_windows(lost), budget.share(1 / 2))
        except (InfeasibleError, NoPlanYetError):
            return None
        alone, kept = compare_plans(with_windows, without), None
        if keeping := self._keeping_the_others(lost):
            with suppress(InfeasibleError, NoPlanYetError):
                kept = planner(keeping, budget)
        return LostWindows(
            services=tuple(old.service for old, _ in lost),
            gain=alone.gain,
            cargo_won=alone.cargo_won,
            cargo_lost=alone.cargo_lost,
            gain_of_change=tidy(b.profit - a.profit - alone.gain),
            gain_if_kept=tidy(kept.profit - a.profit) if kept else None,
            proven=all(x.status == "optimal" for x in (a, b, with_windows, without, kept) if x),
        )

    def _without_windows(self, lost: _Lost) -> Case:
        """The services as they were, with times and stays as free as in `after`."""
        names = {old.service for old, _ in lost}
        services = (replace(x, leaves_windows=x.service in names) for x in self.before.services)
        calls = [row for row in self.after.calls if row.service in names]
        calls += _other_calls(self.before, lost)
        return replace(self.before, services=tuple(services), calls=tuple(calls))

    def _voyage(self, old: Service, sailed: ServicePlan) -> Voyage:
        same = replace(old, vessel=sailed.vessel, ships=sailed.ships, sailed=None)
        return Voyage.of(self.before, same)

    def _keeps_windows(self, old: Service, sailed: ServicePlan) -> bool:
        fleet = {vessel.vessel for vessel in self.before.vessels}
        named = {sailed.vessel, old.vessel or sailed.vessel}
        if sailed.rotation != old.rotation or not named <= fleet:
            return False
        try:
            voyage = self._voyage(old, sailed)
        except InfeasibleError:
            return False
        return remembered_sailing(self.before, voyage, sailed.as_sailed()) is not None

    def _keeping_the_others(self, lost: _Lost) -> Case | None:
        """`after`, with the old windows on the calls that remain. A longer round trip keeps none."""
        services, calls = {service.service: service for service in self.after.services}, []
        for old, sailed in lost:
            new, ships = services[old.service], sailed.ships
            kept = kept_calls(old.rotation, new.rotation)
            if not (kept and ships and new.ships in (None, ships)):
                return None
            times = self._voyage(old, sailed).fixed_times.reshape(-1, 2)
            by_call, first = np.full((len(new.rotation), 2), np.nan), next(iter(kept.values()))
            for was, now in kept.items():
                # A call that is now listed before the first is made a round trip earlier.
                by_call[now] = times[was] - cycle_hours(ships) * (now < first)
            calls += [
                Call(service=old.service, port=port, arrive=_moment(arrive), depart=_moment(depart))
                for port, (arrive, depart) in zip(new.rotation, by_call.tolist(), strict=True)
            ]
            services[old.service] = replace(new, ships=ships)
        calls += _other_calls(self.after, lost)
        return replace(self.after, services=tuple(services.values()), calls=tuple(calls))


def _other_calls(case: Case, lost: _Lost) -> tuple[Call, ...]:
    names = {old.service for old, _ in lost}
    return tuple(row for row in case.calls if row.service not in names)


def _moment(hours: float) -> Moment | None:
    return None if np.isnan(hours) else Moment("day", hours)
