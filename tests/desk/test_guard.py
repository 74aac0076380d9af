"""Who can reach the desk that these tests start, and what an upload can do to it."""

import json
import os
import stat

import psutil
import pytest

from linerplan.desk.store import MOST_UPLOAD_BYTES

PORTS = b"port\nCNSHA\nSGSIN\n"
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def test_it_listens_on_loopback_alone(desk):
    sockets = psutil.Process(desk.process.pid).net_connections()
    listening = [tuple(s.laddr) for s in sockets if s.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", desk.port)]


@pytest.mark.parametrize("path", ["", "static/main.js", "api/state"])
def test_every_path_needs_the_token(desk, path):
    token = desk.root.strip("/")
    assert desk.request("GET", f"/{token}/{path}").status == 200
    for wrong in ("/", f"/{token[:-1]}/", f"/{token}x/", f"/x/{token}/", "/%C3%A9/"):
        reply = desk.request("GET", wrong + path)
        assert reply.status == 403
        assert token.encode() not in reply.content


@pytest.mark.parametrize("upgrade", [{}, SOCKET], ids=["request", "socket"])
def test_other_hosts_and_origins_are_refused_even_with_the_token(desk, upgrade):
    def ask(**headers):
        return desk.request("GET", f"{desk.root}api/state", headers=upgrade | headers)

    for host in (f"planner.example:{desk.port}", f"127.0.0.1.example:{desk.port}", "127.0.0.1"):
        assert (ask(Host=host).status, b"answers only to" in ask(Host=host).content) == (403, True)
    for origin in ("http://planner.example", "null", f"http://127.0.0.1:{desk.port + 1}"):
        assert (ask(Origin=origin).status, b"own page" in ask(Origin=origin).content) == (403, True)
    own = ask(Host=f"localhost:{desk.port}", Origin=f"http://localhost:{desk.port}")
    assert own.status == (403 if upgrade else 200)


@pytest.fixture(params=["upload", "schedules", "cases/{}/import"])
def upload_path(request, desk):
    return request.param.format(desk.upload({"ports.csv": PORTS}).json["id"])


def test_an_upload_past_the_size_is_refused_before_any_of_it_is_sent(desk, upload_path):
    path = f"{desk.root}api/{upload_path}"
    reply = desk.request("POST", path, headers={"Content-Length": str(MOST_UPLOAD_BYTES + 1)})
    assert "100 MB" in reply.refusal(413)
    assert desk.request("POST", path, headers={"Transfer-Encoding": "chunked"}).status == 411


def test_an_upload_needs_the_token_and_the_desks_own_page(desk, upload_path):
    assert desk.request("POST", f"/api/{upload_path}").status == 403
    foreign = {"Origin": "http://planner.example"}
    assert desk.request("POST", f"{desk.root}api/{upload_path}", headers=foreign).status == 403


@pytest.mark.parametrize(
    "name", ["../../../ports.csv", "..\\..\\ports.csv", "a/ports.csv", "..", "C:ports.csv", "NUL.csv", "x" * 300]
)  # fmt: skip
def test_a_name_cannot_reach_outside_its_folder(desk, name):
    files = {"ports.csv": PORTS}
    into_a_case = f"cases/{desk.upload(files).json['id']}/import"
    before = set(desk.folder.parent.rglob("*"))
    for path in ("upload", "schedules", into_a_case):
        assert "cannot be the name" in desk.upload({name: PORTS}, path=path).error
    for reply in (
        desk.upload(files, name=name),
        desk.upload(files, name=name, path="schedules"),
        desk.upload(files, path=into_a_case, kind="bookings", rates={name: PORTS}),
        desk.post("new", name=name),
    ):
        assert "cannot be the name" in reply.error
    as_table = json.dumps({"ports.csv": name})
    assert (
        "not a table" in desk.upload(files, path=into_a_case, kind="tables", tables=as_table).error
    )
    assert "no example" in desk.post("new", name="Copy", example=name).error
    assert set(desk.folder.parent.rglob("*")) == before


def test_the_page_cannot_name_the_folder_of_an_import(desk):
    case = desk.upload({"ports.csv": PORTS}).json["id"]
    assert desk.edit(case, action="import", folder="..", path="original").status == 400


def test_an_absolute_name_and_a_path_in_the_address_lead_nowhere(desk, tmp_path):
    assert desk.upload({str(tmp_path / "ports.csv"): PORTS}).status == 400
    assert list(tmp_path.iterdir()) == []
    for path in ("static/../guard.py", "static/..%2Fguard.py", "api/runs/../json", "api/cases/.."):
        assert desk.request("GET", desk.root + path).status == 404


def test_the_page_may_load_nothing_from_elsewhere_and_the_folder_is_private(desk):
    policy = desk.request("GET", desk.root).headers["Content-Security-Policy"]
    allowed = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert allowed == {"'none'", "'self'"}
    assert os.name == "nt" or stat.S_IMODE(desk.folder.stat().st_mode) == 0o700


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"case.xlsx": b"PK not a workbook"}, "case.xlsx: the workbook cannot be read"),
        ({"ports.csv": PORTS, "scan.pdf": b"%PDF"}, "scan.pdf cannot be among the tables"),
        ({"scan.pdf": b"%PDF"}, "there are no tables here"),
        ({"ports.csv": PORTS, "PORTS.csv": PORTS}, "different names"),
        ({"ports.csv": b'port\n"CNSHA\nSGSIN\n'}, "ports.csv, row 2: a quotation mark"),
    ],
)
def test_what_is_no_case_is_refused_with_the_reason(desk, files, fault):
    assert fault in desk.upload(files).error
