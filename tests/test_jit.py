"""No old or damaged machine code is run, shown on a tiny package that compiles at once."""

import errno
import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

from linerplan.jit import before_compiling

PACKAGE = {
    "__init__": "",
    "limits": "SLOTS = 10\n",
    "formulas": "def cost(x):\n    return x + 1\n",
    "unrelated": "",
    "inner": """
from linerplan.jit import compiled
from tiny import formulas
from .limits import SLOTS

cost = compiled(formulas.cost)

@compiled
def total(x):
    return SLOTS * cost(x)
""",
    "search": """
from linerplan.jit import entry
from tiny.inner import total

@entry
def search(x):
    return total(x)
""",
}


def test_the_cache_follows_every_compiled_source(tmp_path):
    (tmp_path / "tiny").mkdir()

    def run_after_installing(**modules):
        """The answer, and whether it came from the cache."""
        for name, source in modules.items():
            (tmp_path / "tiny" / f"{name}.py").write_text(source)
        script = "from tiny.search import search; print(search(2), len(search.stats.cache_hits))"
        paths = os.pathsep.join([str(tmp_path), *sys.path])
        environment = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        output = subprocess.check_output([sys.executable, "-B", "-c", script], env=environment)
        answer, hits = map(int, output.split())
        return answer, bool(hits)

    assert run_after_installing(**PACKAGE) == (30, False)
    assert run_after_installing(unrelated="NEW = 1\n") == (30, True)
    assert run_after_installing(formulas="def cost(x):\n    return x + 2\n") == (40, False)
    assert run_after_installing(limits="SLOTS = 20\n") == (80, False)
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


@pytest.fixture
def fresh_search(tmp_path, monkeypatch):
    """Gives the function as a new run would import it."""
    package = tmp_path / "small"
    package.mkdir()
    (package / "__init__.py").write_text(
        "from linerplan.jit import entry\n@entry\ndef search(x):\n    return x + 1\n"
    )
    monkeypatch.syspath_prepend(tmp_path)

    def load():
        sys.modules.pop("small", None)
        return importlib.import_module("small").search

    yield load
    sys.modules.pop("small", None)


@pytest.mark.parametrize("kept", [0, 0.5])
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(fresh_search, ending, kept):
    (first := fresh_search())(2)
    (file,) = Path(first.stats.cache_path).glob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    for is_compiled in (True, False):
        announced = []
        with before_compiling(lambda announced=announced: announced.append("compiling")):
            assert fresh_search()(2) == 3
        assert announced == ["compiling"] * is_compiled


def test_a_cache_on_a_full_disk_is_done_without(fresh_search, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    search = fresh_search()
    monkeypatch.setattr(os, "replace", full)
    with pytest.warns(UserWarning, match="could not be kept.*No space left"):
        assert search(2) == 3
    assert not list(Path(search.stats.cache_path).glob("*.nb*"))


def test_with_numba_turned_off_the_function_runs_as_python(fresh_search, monkeypatch):
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    with pytest.warns(UserWarning, match="NUMBA_DISABLE_JIT"):
        assert fresh_search()(2) == 3
