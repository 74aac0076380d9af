import pytest

import linerplan


def test_rows_are_chosen_by_key_list_name_and_wildcard(asia_europe):
    case = linerplan.change(
        asia_europe,
        set={"ports.lease_cost[cnsha, Rotterdam]": 1, "Fuel_Price": "700"},
        scale={"demand.volume[CNSHA>*]": 2},
    )
    assert [port.port for port in case.ports if port.lease_cost == 1] == ["CNSHA", "NLRTM"]
    assert (case.settings.fuel_price, asia_europe.settings.fuel_price) == (700, 550)
    for before, after in zip(asia_europe.demand, case.demand, strict=True):
        assert after.volume == before.volume * (2 if before.origin == "CNSHA" else 1)


def test_scaling_a_blank_scales_what_it_stands_for(six_ports):
    case = linerplan.change(six_ports, scale={"ports.empty_load_cost": 0.5, "demand.volume": 1.1})
    assert (case.ports[0].empty_load_cost, case.demand[0].volume) == (50, 33)


def test_the_default_corridor_can_be_given_a_vessel(asia_europe):
    case = linerplan.change(asia_europe, set={"services.vessel": "post-panamax"})
    assert linerplan.solve(case).services[0].vessel == "Post-Panamax"


def test_a_change_that_switches_the_balance_says_so(make_case):
    case = make_case(ports="port / A / B", demand="origin,destination,volume")
    with pytest.warns(linerplan.CaseWarning, match="from cargo to given"):
        linerplan.change(case, set={"ports.empties[A]": 5})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"set": {"fuel_prize": 1}}, "Did you mean 'fuel_price'"),
        ({"set": {"lease_cost": 1}}, "Did you mean 'ports.lease_cost'"),
        ({"set": {"ports.call_cost[9]": 1}}, "no row of ports matches '9'"),
        ({"set": {"demand.volume": -1}}, "-1 is too low"),
        ({"set": {"demand.volume": "nan"}}, "not a number"),
        ({"set": {"ports.call": "optinal"}}, "Did you mean 'optional'"),
        ({"set": {"ports.call[1]": "never"}}, "Rule 1 calls both ends"),
        ({"set": {"ports.port": "X"}}, "would rename rows"),
        ({"set": {"services.vessel": "X"}}, "'X' is not in vessels"),
        ({"scale": {"ports.call": 2}}, "cannot be scaled"),
        ({"scale": {"demand.rate": 2}}, "nothing to scale"),
        ({"scale": {"demand.volume": ""}}, "not a number"),
    ],
)
def test_bad_changes_are_refused(six_ports, changes, message):
    with pytest.raises(linerplan.InputError, match=message):
        linerplan.change(six_ports, **changes)
