import pytest

from tests.support.desk import Desk


@pytest.fixture(scope="session")
def desk(tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("home") / "desk") as running:
        yield running
