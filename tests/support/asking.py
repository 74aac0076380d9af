"""Check a plan's marginal figures by planning again. Each function returns how many it tried."""

from dataclasses import replace

import pytest

import linerplan


def _as_sailed(case, plan):
    return linerplan.change(case, services=plan)


def _assert_gains(value, changed, plan, what):
    """Both plans are proven only within their gaps."""
    again = linerplan.evaluate(changed)
    least, most = again.profit - plan.bound, again.bound - plan.profit
    assert value == pytest.approx((least + most) / 2, abs=(most - least) / 2 + 0.5), what


def check_ships(case, plan):
    case, tried = _as_sailed(case, plan), 0
    for at, sailed in enumerate(plan.services):
        if sailed.vessel and "services" not in plan.marginals.estimated:
            larger = replace(case.vessel(sailed.vessel), vessel="+1", capacity=sailed.capacity + 1)
            services = list(case.services)
            services[at] = replace(services[at], vessel="+1")
            changed = replace(case, vessels=(*case.vessels, larger), services=tuple(services))
            _assert_gains(sailed.slot_value, changed, plan, sailed.service)
            tried += 1
    return tried


def check_links(case, plan):
    case, tried = _as_sailed(case, plan), 0
    for at, bought in enumerate(plan.links or ()):
        if bought.capacity is not None and "links" not in plan.marginals.estimated:
            links = list(case.links)
            links[at] = replace(links[at], capacity=bought.capacity + 1)
            _assert_gains(bought.slot_value, replace(case, links=tuple(links)), plan, bought.link)
            tried += 1
    return tried


def check_empties(case, plan):
    """Of a case with one type of box."""
    if case.box_types or case.empty_balance == "off" or "ports" in plan.marginals.estimated:
        return 0
    case = _as_sailed(case, plan)
    case = replace(case, settings=replace(case.settings, empty_balance=case.empty_balance))
    for at, port in enumerate(plan.ports):
        ports = list(case.ports)
        ports[at] = replace(ports[at], empties=(ports[at].empties or 0) + 1)
        _assert_gains(port.empty_value, replace(case, ports=tuple(ports)), plan, port.port)
    return len(plan.ports)


def check_rates(case, plan, within=2):
    def gained(left, rate):
        demand = list(case.demand)
        demand[left.lane] = replace(demand[left.lane], rate=rate)
        again = linerplan.evaluate(replace(case, demand=tuple(demand)), services=plan)
        return left.volume - sum(x.volume for x in again.rejected if x.lane == left.lane)

    proven = [left for left in plan.rejected if left.rate_proven]
    for left in proven:
        one = min(1, left.volume) - 1e-6
        if left.rate_to_carry is None:
            assert gained(left, 1e5) < one, left
        else:
            assert gained(left, left.rate_to_carry + within) >= one, left
            assert gained(left, left.rate_to_carry - within) < one, left
    return len(proven)
