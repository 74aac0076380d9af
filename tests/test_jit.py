"""An upgrade never runs the old machine code, shown on a tiny package that compiles at once."""

import os
import subprocess
import sys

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
