"""The chart engine may die in any way, and nothing but charts is lost."""

import sys
from types import SimpleNamespace

import pytest

import linerplan
from linerplan.report.charts import chart_engine

pytestmark = pytest.mark.filterwarnings("default:the page has its tables")
ENGINES = {
    "killed at its start": "import os; os._exit(133)",
    "killed by a chart": "import os\ndef vegalite_to_svg(*_, **__): os._exit(133)",
    "refusing": "def vegalite_to_svg(*_, **__): raise ValueError('out of memory')",
}


@pytest.fixture
def with_engine(tmp_path, monkeypatch):
    def install(source):
        (tmp_path / "vl_convert.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(chart_engine, "_idle", [])

    return install


@pytest.mark.parametrize("fate", ENGINES)
def test_a_page_does_without_charts_and_the_plan_is_saved_first(cli, tmp_path, with_engine, fate):
    with_engine(ENGINES[fate])
    page, plan = tmp_path / "plan.html", tmp_path / "plan.json"
    done = cli("solve", "example:six-ports", "--out", page, "--out", plan)
    assert (done.status, done.err.count("lacks charts")) == (0, 1)
    assert done.err.index(f"Saved {plan}") < done.err.index(f"Saved {page}")
    assert linerplan.read_plan(plan).profit == 1_119_400
    assert all(text in page.read_text("utf-8") for text in ("<table", "Not drawn"))


def test_an_engine_that_hangs_is_ended(with_engine, monkeypatch):
    with_engine("import threading; threading.Event().wait()")
    monkeypatch.setattr(chart_engine, "_PATIENCE_SECONDS", 0)
    with pytest.raises(chart_engine.EngineError, match="ended without an answer"):
        chart_engine.draw({})


@pytest.mark.skipif(not chart_engine.is_installed(), reason="needs vl-convert")
def test_the_real_engine_draws_text_of_any_script():
    chart = {"data": {"values": [{}]}, "mark": {"type": "text", "text": "上海"}}
    assert ">上海<" in chart_engine.draw(chart)


def test_ctrl_c_while_a_page_is_drawn_loses_only_the_page(cli, tmp_path, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(chart_engine, "draw", interrupted)
    done = cli("solve", "example:six-ports", "--out", page := tmp_path / "plan.html")
    assert (done.status, page.exists()) == (2, False)
    assert "Profit 1,119,400" in done.out and "was not written, because of Ctrl-C" in done.err


def test_an_embedded_python_draws_for_itself(monkeypatch):
    engine = SimpleNamespace(vegalite_to_svg=lambda spec, **_: f"<svg>{spec['mark']}</svg>")
    monkeypatch.setitem(sys.modules, "vl_convert", engine)
    monkeypatch.setattr(sys, "executable", None)
    assert chart_engine.draw({"mark": "bar"}) == "<svg>bar</svg>"
