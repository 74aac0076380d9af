"""A full disk is named as the cause, and costs neither the old file nor the result."""

import errno
import io
import os
import sys

import pytest

import linerplan
from linerplan.files.output.atomic import write_files

CAUSES = {errno.ENOSPC: "disk is full", errno.EDQUOT: "quota", errno.EFBIG: "ulimit -f"}


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("number", CAUSES)
def test_no_output_harms_the_old_one_and_the_result_is_printed(cli, tmp_path, monkeypatch, number):
    (tmp_path / "plan.json").write_text("old")
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "legs.csv").write_text("old")
    before, outputs = everything_in(tmp_path), ("plan.json", "tables", "new/deep/plan.xlsx")
    monkeypatch.setattr(os, "fsync", failing(number))
    done = cli("solve", "example:six-ports", *(f"--out={tmp_path / name}" for name in outputs))
    assert (done.status, "1,119,400" in done.out) == (2, True)
    errors = [line for line in done.err.splitlines() if line.startswith("error:")]
    assert [CAUSES[number] in line and "Close it" not in line for line in errors] == [True] * 3
    assert everything_in(tmp_path) == before


def test_an_error_names_the_place_asked_for_and_not_a_draft(six_ports, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    for place, write in (
        (tmp_path / "case", lambda: linerplan.write(six_ports, tmp_path / "case")),
        (tmp_path, lambda: write_files(tmp_path, {"ports.csv": b"port"})),
    ):
        with pytest.raises(linerplan.InputError, match="disk is full") as raised:
            write()
        assert raised.value.problems[0].file == str(place)
    assert not everything_in(tmp_path)


def test_standard_output_on_a_full_disk_is_named(cli, tmp_path, monkeypatch):
    class Full(io.TextIOWrapper):
        write = failing(errno.ENOSPC)

    with Full((tmp_path / "log").open("wb")) as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", log)
        done = cli("solve", "example:six-ports", "--json", "--out", tmp_path / "plan.json")
    assert done.status == 2
    assert (
        "standard output: cannot be written (No space left on device). The disk is full" in done.err
    )
    assert linerplan.read_plan(tmp_path / "plan.json").profit == 1_119_400
