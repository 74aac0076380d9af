"""What `design` saves as it goes."""

import errno
import math
import os
import signal
from dataclasses import replace

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.case.schema import Service
from linerplan.designer.cooling import Cooling
from linerplan.designer.loops import Loop, LoopNetwork
from linerplan.designer.request import DesignRequest
from linerplan.designer.run import save_start
from linerplan.designer.saver import Saver
from linerplan.designer.services import Start
from linerplan.search.incumbent import Incumbent

RICH, POOR = LoopNetwork((Loop(0, (0, 1)),), 1.0), LoopNetwork((Loop(0, (0, 2)),), 2.0)
pytestmark = pytest.mark.compiles
"""The search overrates the second, as it may where it only approximates the model."""


@pytest.fixture
def case(make_case):
    return make_case(
        ports="port / A / B / C",
        demand="origin,destination,volume,rate / A,B,10,500 / A,C,10,100",
        distances="origin,destination,distance / A,B,100 / B,C,100",
        vessels="vessel,capacity,count,max_speed / V,10,1,20",
        settings="setting,value / empty_balance,off",
    )


@pytest.fixture
def sailing_poorly(case):
    return replace(case, services=(Service(service="S", vessel="V", rotation=("A", "C")),))


@pytest.fixture
def saver_with(case, monkeypatch):
    monkeypatch.setattr("linerplan.designer.saver._SAVING_SHARE", math.inf)

    def make(save):
        request = DesignRequest.of(replace(case, sails=False), (), True, 1, 0, save)
        return Saver(request, Start(case, (), 0, None), Incumbent(case, Budget()), Budget())

    return make


def test_a_checkpoint_is_never_replaced_by_a_worse_one(saver_with):
    saved = []
    saver = saver_with(saved.append)
    saver.consider(RICH)
    saver.consider(POOR)
    assert saver.finish(POOR).profit == 5000
    assert {plan.profit for plan in saved} == {5000}


def test_a_checkpoint_that_cannot_be_saved_once_does_not_end_the_search(saver_with):
    tried = []

    def busy_at_first(plan):
        tried.append(plan.profit)
        if len(tried) == 1:
            raise PermissionError(13, "The file is open in another program")

    saver = saver_with(busy_at_first)
    with pytest.warns(linerplan.CaseWarning, match="not saved, and the search goes on"):
        saver.consider(POOR)
    assert saver.finish(RICH).profit == 5000
    assert tried == [1000, 5000]


def test_a_repeatable_result_does_not_depend_on_what_the_clock_let_be_saved(saver_with):
    saved = []
    saver = saver_with(saved.append)
    saver.consider(RICH)
    assert saver.finish(POOR, repeatable=True).profit == 1000
    assert [plan.profit for plan in saved] == [5000]


def test_the_start_is_saved_before_the_first_move(sailing_poorly, tmp_path, monkeypatch):
    def killed(_):
        raise SystemExit("killed")

    monkeypatch.setattr("linerplan.designer.run.run_stretch", killed)
    with pytest.raises(SystemExit, match="killed"):
        linerplan.design(sailing_poorly, iterations=10, checkpoint=tmp_path / "best.json")
    assert linerplan.evaluate(sailing_poorly, services=tmp_path / "best.json").profit == 1000


def test_the_start_can_be_saved_without_the_compiled_search(sailing_poorly, monkeypatch):
    monkeypatch.delattr("linerplan.designer.chain.anneal")
    saved = []
    save_start(DesignRequest.of(sailing_poorly, (), False, 1, 0, saved.append), Budget())
    assert [plan.profit for plan in saved] == [1000]


def test_a_full_disk_does_not_end_the_search(sailing_poorly, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(linerplan.CaseWarning, match="search goes on.*disk is full"):
        plan = linerplan.design(sailing_poorly, iterations=500, checkpoint=tmp_path / "best.json")
    assert plan.profit == 5000 + 1000  # A > B > A > C carries both lanes.


def test_progress_and_checkpoint_follow_the_search_from_its_hot_start(tmp_path, monkeypatch):
    """The example's connections depend on weekdays, which the search only guesses at."""
    monkeypatch.setattr("linerplan.designer.run._START_TIMETABLE_SECONDS", 0)
    monkeypatch.setattr("linerplan.designer.saver._SHOWING_SHARE", math.inf)
    checkpoint, shown, stretches = tmp_path / "best.json", [], []
    learn = Cooling.learn
    monkeypatch.setattr(
        Cooling, "learn", lambda self, x: (stretches.append(self.ignores_empties), learn(self, x))
    )

    def stop_at_a_gain(progress):
        if not shown or (len(shown) == 1 and progress.profit > 1.02 * shown[0]):
            shown.append(progress.profit)
            if len(shown) == 2:
                assert linerplan.read_plan(checkpoint).profit == pytest.approx(progress.profit)
                signal.raise_signal(signal.SIGINT)

    today = linerplan.read_case("example:network")
    plan = linerplan.design(
        today, iterations=60_000, workers=2, checkpoint=checkpoint, progress=stop_at_a_gain
    )
    assert set(stretches) == {True}
    assert plan.profit >= shown[1] - 1e-3
