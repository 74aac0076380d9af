import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import linerplan
from linerplan.case.schema import PortBox
from linerplan.errors import AuditError
from linerplan.flow.shortfall import timeless
from linerplan.plan.audit import audit
from linerplan.studies.sharing import least_core, shapley
from tests.support import oracle
from tests.support.cases import random_case, write_tables
from tests.support.properties import for_seeds, plan_or_refusal

# North has cargo beyond its ship, and South a ship half empty. At A, South stores what North leases.
PAIR = {
    "ports": "port,lease_cost,storage_cost,empty_load_cost / A,50,10,999 / B,50,10,999",
    "demand": "origin,destination,carrier,volume,rate / A,B,North,14,100 / A,B,south,4,100",
    "distances": "origin,destination,distance / A,B,100",
    "vessels": "vessel,capacity / V,10",
    "services": "service,carrier,rotation,partner_share / N,North,A > B, / S,South,A > B,",
    "port_boxes": "port,carrier,empties / A,North,-5 / A,South,3",
}


@pytest.mark.parametrize(
    ("terms", "gain"),
    [
        ({}, 580),
        ({"share": "slots"}, 400),
        ({"share": "empties"}, 180),
        ({"services.partner_share[S]": 0.2}, 380),
    ],
)
def test_two_carriers_worked_by_hand(make_case, terms, gain):
    result = linerplan.alliance(linerplan.change(make_case(**PAIR), set=terms))
    north, south = result.carriers
    assert (north.alone, south.alone, result.gain) == (1000 - 250, 400 - 30, gain)
    assert north.shapley - north.alone == south.shapley - south.alone == gain / 2
    assert result.stable and north.least_core is None


def test_what_is_exchanged_and_paid(make_case):
    result = linerplan.alliance(make_case(**PAIR))
    north, south = result.carriers
    assert (north.pooled, south.pooled) == (1400 - 100, 400)
    assert (north.empties_taken, south.empties_given) == (3, 3)
    assert [(p.payer, p.payee, p.amount) for p in result.payments] == [("North", "South", 260)]
    (use,) = result.slots
    assert (use.owner, use.user, use.laden, use.slot_miles) == ("South", "North", 4, 400)


def test_the_audit_holds_a_plan_to_the_treaty(make_case):
    case = make_case(**PAIR)
    for share, fault in (("empties", "than the treaty allows"), ("slots", "not shared")):
        with pytest.raises(AuditError, match=fault):
            audit(linerplan.change(case, set={"share": share}), linerplan.evaluate(case))


def test_two_ships_for_one_cargo_make_shapley_unstable(make_case):
    result = linerplan.alliance(
        make_case(
            ports="port / A / B",
            demand="origin,destination,carrier,volume,rate / A,B,Cargo,6,100",
            distances=PAIR["distances"],
            services="service,carrier,rotation / One,Left,A > B / Two,Right,A > B",
            settings="setting,value / empty_balance,off",
        )
    )
    assert {m.carrier: m.shapley for m in result.carriers} == {
        "Left": 100,
        "Right": 100,
        "Cargo": 400,
    }
    assert not result.stable and result.groups[0].shortfall == 100
    assert [m.least_core for m in result.carriers] == pytest.approx([0, 0, 600], abs=1e-3)


def test_a_game_with_no_stable_split():
    shares, short = least_core(
        np.array([0, 0, 0, 90, 0, 90, 90, 90.0]), 3, np.array([60, 20, 10.0])
    )
    assert (list(shares), short) == (pytest.approx([30, 30, 30], abs=1e-4), pytest.approx(30))


def test_shapley_is_the_mean_over_all_orders():
    worth, shares = np.append(0, np.random.default_rng(1).uniform(0, 9, 15)), np.zeros(4)
    for order in permutations(range(4)):
        group = 0
        for player in order:
            shares[player] += (worth[group | 1 << player] - worth[group]) / 24
            group |= 1 << player
    assert shapley(worth, 4) == pytest.approx(shares)


def test_a_call_that_must_stay_does():
    case = linerplan.change(
        timeless(linerplan.read_case("example:alliance")), set={"ports.call_cost[SGSIN]": 9e6}
    )
    assert "SGSIN" in linerplan.solve(case).services[0].rotation
    assert (
        "SGSIN"
        not in linerplan.solve(linerplan.change(case, set={"services.must_call": None}))
        .services[0]
        .rotation
    )


def random_alliance(seed):
    rng, case = (
        random.Random(seed),
        random_case(seed, ports=(3, 4), hubs=0.7, fixed=2, tariff=False),
    )
    plain = replace(
        case,
        ports=tuple(
            replace(p, empties=None, lease_cost=p.lease_cost or 500, draft=None) for p in case.ports
        ),
        demand=tuple(replace(lane, required=False) for lane in case.demand),
        vessels=tuple(replace(vessel, count=None) for vessel in case.vessels[:1]),
        services=tuple(replace(service, vessel=None, ships=None) for service in case.services),
        port_boxes=(PortBox(port="A", empties=7), PortBox(port="B", empties=-6)),
    )
    return plain, replace(
        plain,
        demand=tuple(replace(lane, carrier=rng.choice("XYZ")) for lane in plain.demand),
        services=tuple(
            replace(s, carrier=name) for s, name in zip(plain.services, "XYZ", strict=True)
        ),
        port_boxes=tuple(replace(row, carrier=rng.choice("XYZ")) for row in plain.port_boxes),
    )


@for_seeds(20)
def test_pooling_never_loses_and_payments_sum_to_zero(seed):
    plain, case = random_alliance(seed)
    as_one = oracle.best_profit(plain)
    terms = {
        "share": ("both", "slots", "empties")[seed % 3],
        "services.partner_share": (1, 0.3)[seed % 2],
    }
    bound_by_terms = linerplan.change(case, set=terms)
    if not (result := plan_or_refusal(as_one, lambda: linerplan.alliance(bound_by_terms))):
        return
    assert result.status == "optimal"
    assert result.gain >= -1e-3 and result.pooled <= as_one + 1e-3
    assert sum(member.payment for member in result.carriers) == pytest.approx(0, abs=1e-3)
    for member in result.carriers:
        received = sum(
            p.amount * ((p.payee == member.carrier) - (p.payer == member.carrier))
            for p in result.payments
            if p.split == "shapley"
        )
        assert member.pooled + received == pytest.approx(member.shapley, abs=0.02)
    assert linerplan.solve(case).profit == pytest.approx(as_one, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("count", [8, 9])
def test_eight_carriers_are_the_most(make_case, count):
    lanes = " / ".join(f"A,B,C{i},1,10" for i in range(count))
    case = make_case(
        ports="port / A / B",
        demand=f"origin,destination,carrier,volume,rate / {lanes}",
        distances=PAIR["distances"],
        services="service,carrier,rotation / S,C0,A > B",
        settings="setting,value / empty_balance,off",
    )
    if count == 8:
        assert [member.shapley for member in linerplan.alliance(case).carriers] == [
            10 + 7 * 5,
            *[5] * 7,
        ]
    else:
        with pytest.raises(linerplan.InputError, match="2 to 8 carriers, and the case has 9"):
            linerplan.alliance(case)


def test_a_saved_plan_keeps_the_cases_treaty(make_case, tmp_path):
    case = linerplan.change(make_case(**PAIR), set={"services.partner_share": 0.2})
    plan = linerplan.evaluate(case)
    for name in ("plan.json", "plan.xlsx"):
        linerplan.write(plan, tmp_path / name)
        assert linerplan.evaluate(case, services=tmp_path / name).profit == plan.profit


def test_what_has_no_owner_is_refused(make_case):
    with pytest.raises(linerplan.InputError, match="row 3, column carrier: it is not clear whose"):
        make_case(**PAIR | {"demand": PAIR["demand"].replace("south", "")})


def test_every_output_has_its_section(cli, tmp_path):
    case = write_tables(tmp_path / "case", **PAIR)
    done = cli("alliance", case, "--out", tmp_path / "a.html", "--out", tmp_path / "a", exits=0)
    assert "Who pays whom" in done.out and "Who pays whom" in (tmp_path / "a.html").read_text()
    assert {"carriers.csv", "payments.csv", "slots.csv", "groups.csv", "legs.csv"} <= {
        f.name for f in (tmp_path / "a").iterdir()
    }
    result = cli("alliance", case, "--json").json
    assert (result["gain"], result["plan"]["profit"], result["pooled"]) == (580, 1700, 1700)
