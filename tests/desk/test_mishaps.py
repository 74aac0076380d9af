"""Requests that are cut short, and a disk that fills up."""

import errno
import http.client
import os
import signal
import socket
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

from linerplan.desk import run_files
from linerplan.desk.recipes import Recipe
from linerplan.desk.runs import Run
from linerplan.desk.server import listening
from linerplan.desk.store import save_bytes, save_json
from tests.support.desk import BOUNDARY, PATIENCE, Desk, endless

NO_ROOM = "The disk has no room for the desk's files"


def test_a_connection_sends_its_replies_without_delay():
    with listening(0) as listener, socket.create_connection(listener.getsockname()):
        connection, _ = listener.accept()
        with connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def half_sent(desk, path):
    connection = http.client.HTTPConnection("127.0.0.1", desk.port, timeout=PATIENCE)
    kind = f"multipart/form-data; boundary={BOUNDARY}"
    headers = {"Content-Length": "9000", "Content-Type": kind}
    connection.request("POST", f"{desk.root}api/{path}", f"--{BOUNDARY}\r\n", headers)
    assert desk.get("state").json  # By its answer, the desk has begun on the request before it.
    return connection


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_a_dropped_upload_and_ctrl_c_during_a_request_end_quietly(tmp_path):
    with Desk(tmp_path, stderr=PIPE) as desk:
        for path in ("upload", "schedules", "new"):
            half_sent(desk, path).close()
        unfinished = half_sent(desk, "upload")
        desk.process.send_signal(signal.SIGINT)
        assert desk.process.wait(PATIENCE) == 0
        unfinished.close()
    assert desk.said.splitlines()[1:] == []


def limit_files(desk, size):
    """Beyond this size, a write by the desk or its run fails as on a full disk."""
    server = psutil.Process(desk.process.pid)
    for process in (server, *server.children()):
        process.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="It limits another process")
def test_on_a_full_disk_a_run_stops_the_cause_is_named_and_the_plan_is_kept(tmp_path):
    with Desk(tmp_path / "home", endless(tmp_path / "case"), stderr=PIPE) as desk:
        case = desk.printed.rpartition("#case/")[2]
        key = desk.start(case, "Long", command="solve", time_limit=3000)
        best = desk.run(key, until=lambda run: "best" in run)["best"]
        limit_files(desk, 0)
        assert desk.post(f"runs/{key}/stop").status == 200
        run = desk.run(key)
        assert (run["state"], NO_ROOM in run["unsaved"]) == ("done", True), run
        assert desk.get(f"runs/{key}/json").json["profit"] == run["figure"] >= best - 1
        assert "Profit" in desk.get(f"runs/{key}").json["headline"]

        files = {"ports.csv": b"port\nA\n"}
        for reply in (
            desk.edit(case, action="add_table", table="links"),
            desk.post(f"cases/{case}/step", revision=0, steps=-1),
            desk.post(f"cases/{case}/decimal", decimal="comma"),
            desk.post(f"cases/{case}/run", name="Next", recipe={"command": "solve"}),
            desk.get(f"cases/{case}/findings"),
            desk.get(f"cases/{case}/workbook"),
            desk.upload(files),
            desk.upload(files, path="schedules"),
            desk.upload(files, path=f"cases/{case}/import", kind="tables"),
            desk.post("new", name="Blank"),
            desk.post("example", name="six-ports"),
            desk.post(f"runs/{key}/name", name="Renamed"),
            desk.post(f"runs/{key}/what-if", kind="fuel", value="700"),
            desk.post(f"runs/{key}/schedule", form="csv", start="2027-06-07", weeks=1),
            desk.get(f"runs/{key}/xlsx"),
            desk.get(f"compare/{key}/{key}/json"),
        ):
            assert f"{NO_ROOM} ({os.strerror(errno.EFBIG)})" in reply.refusal(500)

        limit_files(desk, psutil.RLIM_INFINITY)
        assert desk.run(key)["unsaved"] is None
        assert desk.get(f"cases/{case}").json["revision"] == 0
    saved = Run(tmp_path / "home" / "runs" / key).summary()
    assert (saved["name"], saved["stopped"], saved["figure"]) == ("Long", True, run["figure"])
    assert "Traceback" not in desk.said


@pytest.mark.parametrize("has_room_elsewhere", [True, False])
def test_a_desk_that_closes_on_a_full_disk_puts_the_plan_elsewhere_or_says_that_it_is_lost(
    has_room_elsewhere, tmp_path, monkeypatch
):
    def save_where_there_is_room(path, content):
        if path.parent == folder or not has_room_elsewhere:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        save_bytes(path, content)

    (folder := tmp_path / "run").mkdir()
    recipe = Recipe(command="solve").model_dump()
    save_json(folder / "run.json", {"name": "Long", "path": "case", "recipe": recipe})
    monkeypatch.setattr(run_files, "save_bytes", save_where_there_is_room)
    monkeypatch.setattr(run_files.tempfile, "tempdir", str(tmp_path))
    run, said = Run(folder), []
    run.files.save({"plan.json": b"{}", "outcome.json": b'{"state": "done"}'})
    assert run.summary()["state"] == "done"
    run.save_at_last(said.append)
    assert said[0].startswith(f"'Long' could not be saved. {NO_ROOM} (No space left on device)")
    if has_room_elsewhere:
        assert Path(said[1].removeprefix("Its result is in ")).read_bytes() == b"{}"
    else:
        assert "its result is lost" in said[1]
