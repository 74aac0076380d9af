"""A plain solve loads nothing that its case does not need."""

import subprocess
import sys

import pytest

LIBRARIES = {
    "altair", "charset_normalizer", "dask", "jinja2", "narwhals", "networkx", "numba", "openpyxl",
    "polars", "python_calamine", "scipy", "searoute", "starlette", "xlrd", "xlsxwriter",
}  # fmt: skip
FEATURES = {
    f"linerplan.{name}"
    for name in (
        "api.baselines", "designer", "desk", "files.bookings", "files.containers.workbook",
        "files.frames", "files.saved.plan", "files.schedules.across", "files.schedules.calls",
        "files.schedules.voyages", "repositioner", "sea.routes", "sheets", "studies", "workers",
    )
}  # fmt: skip
COMMAND = "from linerplan.cli.main import run; assert run(['solve', case, '--json']) == 0"
FUNCTION = "from linerplan.api.plans import solve; solve(case)"


def printed_after(script, case, expression="*sys.modules"):
    script = f"import sys; case = sys.argv[1]; {script}; print({expression})"
    done = subprocess.run(
        [sys.executable, "-c", script, str(case)], capture_output=True, text=True, check=True
    )
    return set(done.stdout.splitlines()[-1].split())


@pytest.fixture
def real_ports(tmp_path):
    """With a distance so long that it is checked against the sea lanes."""
    tables = {
        "ports": "port\nNLRTM\nBEANR\nDEHAM",
        "demand": "origin,destination,volume,rate\nNLRTM,DEHAM,100,500\nDEHAM,BEANR,80,400",
        "distances": "origin,destination,distance\nNLRTM,BEANR,1400\nBEANR,DEHAM,380\nNLRTM,DEHAM,300",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def test_the_command_loads_no_heavy_library_but_the_solver(real_ports):
    loaded = printed_after(COMMAND, real_ports)
    assert {"highspy", "linerplan.sea.lanes"} <= loaded
    assert not loaded & LIBRARIES


def test_solving_loads_no_other_feature(real_ports):
    loaded = printed_after(FUNCTION, real_ports)
    assert "linerplan.search.solve" in loaded
    assert not loaded & FEATURES


def test_only_a_case_with_named_ports_loads_the_worlds(real_ports):
    script = f"{FUNCTION}; from linerplan.sea.known_ports import ports_by_code"
    loads = "ports_by_code.cache_info().currsize"
    assert printed_after(script, real_ports, loads) == {"1"}
    assert printed_after(script, "example:six-ports", loads) == {"0"}
