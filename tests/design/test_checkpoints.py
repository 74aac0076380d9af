"""What `design` saves as it goes."""

import math
from dataclasses import replace

import pytest

import linerplan
from linerplan.budget import Budget
from linerplan.designer.brief import Brief
from linerplan.designer.layout import Layout, Loop
from linerplan.designer.saver import Saver
from linerplan.designer.services import Start
from linerplan.search.leader import Leader

RICH, POOR = Layout((Loop(0, (0, 1)),), 1.0), Layout((Loop(0, (0, 2)),), 2.0)
"""The search overrates the second, as it may where it only approximates the model."""


@pytest.fixture
def saver_with(make_case, monkeypatch):
    case = make_case(
        ports="port / A / B / C",
        demand="origin,destination,volume,rate / A,B,10,500 / A,C,10,100",
        distances="origin,destination,distance / A,B,100 / B,C,100",
        vessels="vessel,capacity,count,max_speed / V,10,1,20",
        settings="setting,value / empty_balance,off",
    )
    monkeypatch.setattr("linerplan.designer.saver._SAVING_SHARE", math.inf)

    def make(save):
        brief = Brief.of(replace(case, sails=False), (), True, 1, 0, save)
        return Saver(brief, Start(case, (), 0, None), Leader(case, Budget()), Budget())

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
