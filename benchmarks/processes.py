"""Whole commands, as a user runs them: with today's code, or with that of a release beside it."""

import compileall
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import linerplan
from benchmarks.measure import Run, megabytes
from linerplan.files.output.write_case import write_case

ROOT = Path(__file__).parents[1]
# A process inherits the peak memory of the one that starts it, so a small one does that.
_TIMER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - started, peak, file=sys.stderr)
"""


def process(*arguments: object, source: Path | None = None) -> Run:
    """`python -m` with these arguments, which must print JSON. It is the run's `result`."""
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    command = [sys.executable, "-c", _TIMER, sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, cwd=ROOT)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command[3:])} failed: {done.stderr}")
    result, (seconds, peak) = json.loads(done.stdout), map(float, done.stderr.split()[-2:])
    return Run(seconds, megabytes(peak), result["profit"], result["gap"], result)


def solve(case: object, *options: object, source: Path | None = None) -> Run:
    return process("linerplan", "solve", case, "--json", *options, source=source)


@contextmanager
def saved(case: linerplan.Case) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        write_case(case, Path(folder))
        yield Path(folder)


@contextmanager
def release(commit: str) -> Iterator[Path]:
    """Its source from git, compiled as an install would leave it."""
    archive = subprocess.run(
        ["git", "archive", commit, "src"], check=True, capture_output=True, cwd=ROOT
    )
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        compileall.compile_dir(folder, quiet=2)
        yield Path(folder) / "src"
