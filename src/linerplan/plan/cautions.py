"""What a planner must be told about a plan that is right by the model."""

from collections.abc import Iterator, Sequence

from linerplan.case.boxes import boxes_of
from linerplan.case.schema import Case
from linerplan.errors import listing
from linerplan.plan.types import Flow, ServicePlan
from linerplan.plan.unsailable import long_stays, long_waits, nearly_empty, unlikely_speeds
from linerplan.sea.chart import chart_for
from linerplan.sea.doubts import Crossing, crossing_doubts, round_trip
from linerplan.service.sailing import Sailing

_DETOUR = 1.1  # Calls on the way make any ride a little longer than the direct passage.
_INLAND_MILES = 150


def cautions(
    case: Case, sailings: Sequence[Sailing], services: Sequence[ServicePlan], cargo: Sequence[Flow]
) -> tuple[str, ...]:
    return (
        *_paid_detours(case, services, cargo),
        *unlikely_speeds(case, services),
        *long_stays(case, sailings),
        *long_waits(case, services),
        *nearly_empty(services),
        *_doubtful_passages(case, sailings),
        *_estimated_legs(case, services),
    )


def _doubtful_passages(case: Case, sailings: Sequence[Sailing]) -> Iterator[str]:
    crossings = [
        Crossing(voyage.vessel, chart, *ends)
        for voyage in (sailing.voyage for sailing in sailings)
        for chart, ends in zip(voyage.charts, round_trip(voyage.ports.tolist()), strict=True)
    ]
    return map(str, crossing_doubts(case, crossings))


def _paid_detours(
    case: Case, services: Sequence[ServicePlan], cargo: Sequence[Flow]
) -> Iterator[str]:
    settings, boxes = case.settings, boxes_of(case)
    if (
        not boxes.by_mile.any()
        or settings.rate_per_mile <= settings.laden_cost_per_mile
        or not cargo
    ):
        return
    miles = chart_for(case, case.vessel(services[0].vessel)).miles
    direct, by_mile = miles[boxes.origin, boxes.destination].tolist(), boxes.by_mile.tolist()
    paid = [
        (flow.volume, (flow.rate or 0) / settings.rate_per_mile, direct[flow.lane])
        for flow in cargo
        if flow.lane is not None and by_mile[flow.lane]
    ]
    if any(ridden > _DETOUR * shortest for _, ridden, shortest in paid):
        ridden = sum(volume * ridden for volume, ridden, _ in paid)
        needed = sum(volume * min(ridden, shortest) for volume, ridden, shortest in paid)
        yield (
            f"The per-mile tariff rewards a detour: this plan is paid for {ridden:,.0f} box-miles "
            f"where {needed:,.0f} would do. Give each lane a rate in demand if shippers pay by lane."
        )


def _estimated_legs(case: Case, services: Sequence[ServicePlan]) -> Iterator[str]:
    legs = [leg for service in services for leg in service.legs if leg.estimated]
    if not legs:
        return
    from linerplan.sea.lanes import nearest_lane
    from linerplan.sea.positions import locate

    yield (
        f"{len(legs)} of the legs use estimated sea distances. "
        "Give a distances table to use your own."
    )
    ends = dict.fromkeys(port for leg in legs for port in (leg.origin, leg.destination))
    points = {port: locate(case.port(port)).point for port in ends}
    if far := [port for port, at in points.items() if at and nearest_lane(at)[1] > _INLAND_MILES]:
        yield (
            f"More than {_INLAND_MILES} miles from any sea lane: {listing(far)}. "
            "Check latitude and longitude."
        )
