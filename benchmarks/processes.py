"""Whole commands, as a user runs them: with today's code, or with that of a release beside it."""

import compileall
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import linerplan
from benchmarks.measure import Run, megabytes
from linerplan.files.output.write_case import write_case

ROOT = Path(__file__).parents[1]


def process(*arguments: object, source: Path | None = None) -> Run:
    """`python -m` with these arguments, which must print JSON. It is the run's `result`."""
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    command, started = [sys.executable, "-m", *map(str, arguments)], time.perf_counter()
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        child = subprocess.Popen(command, stdout=out, stderr=err, env=environment, cwd=ROOT)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
        out.seek(0), err.seek(0)
        if child.returncode:
            raise RuntimeError(f"{' '.join(command)} failed: {err.read().decode()}")
        result = json.load(out)
    return Run(seconds, megabytes(usage.ru_maxrss), result["profit"], result["gap"], result)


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
