import json
import signal
from dataclasses import dataclass

import pytest

import linerplan
from linerplan.cli.main import run
from linerplan.flow.shortfall import timeless
from tests.support.cases import write_tables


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


@pytest.fixture
def make_case(tmp_path):
    return lambda **tables: linerplan.read_case(write_tables(tmp_path / "case", **tables))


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
    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
