import random
from collections import Counter

import pytest

import linerplan
from linerplan.service.rotation import BACK, BOTH, OUT, Corridor, parse_rotation
from tests.support.cases import BEST


@pytest.fixture
def corridor(six_ports):
    return Corridor.of(six_ports, six_ports.planned_services[0])


def test_every_rotation_survives_both_written_forms(six_ports, corridor):
    rotations = {corridor.rotation(states): states for states in corridor.every()}
    assert len(rotations) == corridor.count() == 81
    for rotation, states in rotations.items():
        for text in (" > ".join(rotation), corridor.slot_form(states)):
            assert corridor.states(parse_rotation(six_ports, text, corridor)) == states


@pytest.mark.parametrize(
    "text",
    [
        "1>2>3>6>5>4>1",
        "6 > 5 > 4 > 1 > 2 > 3",
        "1 2 3 0 0 6 5 4 0 0 1",
        "1,2,3,6,5,4",
        "1 → 2 → 3 → 6 → 5 → 4",
        [1, 2, 3, 6, 5, 4],
    ],
)
def test_ways_to_write_one_rotation(six_ports, text):
    assert " > ".join(linerplan.evaluate(six_ports, text).services[0].rotation) == BEST


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 > 2 > 3 > 4 > 5", "Rule 1: port 6 is never called"),
        ("1 > 2 > 1 > 3 > 6 > 5 > 4", "Rule 1: port 1 is called 2 times"),
        ("1 > 3 > 2 > 6 > 5 > 4", "Rule 2: port 2 comes after port 3 on the way out"),
        ("1 > 2 > 2 > 3 > 6 > 5 > 4", "Rule 2: port 2 comes after port 2"),
        ("1 2 3 0 0 6 5 4 0 0 0", "Rule 1: the voyage does not end at port 1"),
        ("1 2 3 0 6 5 4 0 1", "has 9 places, and this corridor has 11"),
        ("1 3 0 0 0 6 5 4 0 2 1", "place 2 of the slot form belongs to port 2"),
        ("1 > 7 > 6", "'7', which is not in ports"),
        ("1 > > 6", "has an empty place"),
    ],
)
def test_refusals_name_the_rule_and_the_port(six_ports, text, message):
    with pytest.raises(linerplan.InputError, match=message):
        linerplan.evaluate(six_ports, text)


def test_a_pinned_call_is_kept(six_ports):
    case = linerplan.change(six_ports, set={"ports.call[3]": "back"})
    with pytest.raises(linerplan.InputError, match="port 3 is called only on the way out"):
        linerplan.evaluate(case, BEST)


def test_algorithm_1_is_seeded_and_has_the_papers_odds(corridor):
    def draws(seed):
        rng = random.Random(seed)
        return [corridor.draw(rng) for _ in range(1000)]

    assert draws(1) == draws(1) != draws(2)
    seen = Counter(state for states in draws(1) for state in states)
    assert {s: n / 4000 for s, n in seen.items()} == pytest.approx(
        {BACK: 0.5, OUT: 0.25, BOTH: 0.25}, abs=0.03
    )


@pytest.mark.parametrize("text", ["1-2-3-6-5-4", "1, 2, 3, 6, 5, 4", "1 / 2 / 3 / 6 / 5 / 4 / 1"])
def test_a_typed_rotation_may_use_any_separator(six_ports, text):
    assert linerplan.evaluate(six_ports, text).profit == 1_119_400
