import compileall
import gc
import json
import os
import signal
import time
from dataclasses import dataclass

import pytest

import linerplan
from linerplan.cli.main import run
from linerplan.flow.shortfall import timeless
from tests.support.cases import write_tables


def pytest_configure(config):
    """Spare the processes that the tests start some work. This runs before there are any."""
    if not hasattr(config, "workerinput"):
        # Under PYTHONDONTWRITEBYTECODE, each of them would compile the package's source again.
        compileall.compile_dir(linerplan.__path__[0], quiet=2)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin.


def pytest_collection_modifyitems(items):
    """One worker starts on the head of the list, so only it compiles those tests' kernels."""
    first = ("compiles", "lengthy")
    items.sort(key=lambda item: [not item.get_closest_marker(name) for name in first])


def pytest_collection_finish():
    """The modules and tests stay for good, so the collector need not go through them again."""
    gc.freeze()
    gc.set_threshold(50_000)  # As in a command, there are many new objects and little garbage.


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_as_in_a_terminal():
    """A shell starts background jobs with Ctrl-C ignored, and some tests press it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def six_ports():
    return linerplan.read_case("example:six-ports")


@pytest.fixture(scope="session")
def asia_europe():
    """Without its limits of time, which take ten times as long to plan."""
    return timeless(linerplan.read_case("example:asia-europe"))


@pytest.fixture(scope="session")
def asia_europe_plan(asia_europe):
    return linerplan.solve(asia_europe)


@pytest.fixture
def make_case(tmp_path):
    return lambda **tables: linerplan.read_case(write_tables(tmp_path / "case", **tables))


@dataclass
class Clock:
    now: float
    a_look: float = 0
    """The seconds that pass each time that it is read, which makes a time limit a limit on work."""

    def monotonic(self):
        self.now += self.a_look
        return self.now


@pytest.fixture
def clock(monkeypatch):
    """The clock of every time limit. It stands still until a test moves it."""
    fake = Clock(time.monotonic())
    for module in ("budget", "api.limit", "cli.limit"):
        monkeypatch.setattr(f"linerplan.{module}.time", fake)
    return fake


@pytest.fixture
def short_searches(clock):
    """The default minute is over after 150 looks at the clock, on a machine of any speed."""
    clock.a_look = 60 / 150


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def call(*arguments, exits=None):
        done = Outcome(run([str(argument) for argument in arguments]), *capsys.readouterr())
        if exits is not None:
            assert done.status == exits, done.err
        return done

    return call
