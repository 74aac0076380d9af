"""A killed run's scratch folder is removed by a later run, and a live run's never is."""

import os
import subprocess
import sys

from linerplan.files.output.atomic import write_file

STALLED_WRITER = """
import os, sys
from pathlib import Path
from linerplan.files.output.atomic import write_file
os.fsync = lambda _: (print("writing", flush=True), sys.stdin.read())
write_file(Path(sys.argv[1]), b"half")
"""


def test_a_folder_goes_only_once_its_run_is_dead(tmp_path):
    command = [sys.executable, "-c", STALLED_WRITER, tmp_path / "a.json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"writing"
        (folder,) = tmp_path.iterdir()
        os.utime(folder, (0, 0))
        write_file(tmp_path / "b.json", b"whole")
        assert (folder / "new").read_bytes() == b"half"
        os.utime(folder)
        writer.kill()
        writer.wait()
    write_file(tmp_path / "b.json", b"whole")
    assert [path.name for path in tmp_path.iterdir()] == ["b.json"]


def test_a_folder_that_no_lock_speaks_for_goes_by_its_age(tmp_path):
    old, elsewhere, users = (
        tmp_path / f".linerplan-{name}" for name in ("a" * 12, "b" * 12, "notes")
    )
    for folder in (old, elsewhere, users):
        folder.mkdir()
    (elsewhere / "lock").write_text("host another-machine\n")
    os.utime(old, (0, 0))
    os.utime(users, (0, 0))
    write_file(tmp_path / "plan.json", b"whole")
    assert (old.exists(), elsewhere.exists(), users.exists()) == (False, True, True)
