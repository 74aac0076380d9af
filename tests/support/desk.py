"""A desk in a process of its own, and the requests that its page would make."""

import http.client
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from tests.support.cases import write_tables

PATIENCE = 180
TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial"
BOUNDARY = "between-the-files"


@dataclass
class Reply:
    status: int
    headers: dict
    content: bytes

    @property
    def json(self):
        assert self.status == 200, self.content
        return json.loads(self.content)

    @property
    def error(self):
        """What is wrong with the request."""
        return self.refusal(400)

    def refusal(self, status):
        assert self.status == status, self.content
        return json.loads(self.content)["error"]


class Desk:
    def __init__(self, folder, *arguments, stderr=None):
        self.folder = folder
        command = [sys.executable, "-m", "linerplan", "desk", "--no-browser", "--folder", folder]
        self.process = subprocess.Popen(
            [*command, *arguments], stdout=subprocess.PIPE, stderr=stderr, text=True
        )
        self.printed = self.process.stdout.readline().strip()
        assert self.printed, "the desk did not start"
        self.address = self.printed.partition("#")[0]
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.said = self.process.communicate(timeout=PATIENCE)[1]

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, headers or {})
            reply = connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read())
        finally:
            connection.close()

    def get(self, path):
        return self.request("GET", f"{self.root}api/{path}")

    def post(self, path, **data):
        return self.request("POST", f"{self.root}api/{path}", json.dumps(data))

    def upload(self, files, name="uploaded", path="upload", rates=None, **fields):
        parts = [
            (f'name="{key}"', text.encode()) for key, text in (fields | {"name": name}).items()
        ]
        for field, listed in {"files": files, "rates": rates or {}}.items():
            parts += [(f'name="{field}"; filename="{file}"', data) for file, data in listed.items()]
        body = b"".join(
            f"--{BOUNDARY}\r\nContent-Disposition: form-data; {about}\r\n\r\n".encode() + content + b"\r\n"
            for about, content in parts
        )  # fmt: skip
        headers = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}
        ending = f"--{BOUNDARY}--\r\n".encode()
        return self.request("POST", f"{self.root}api/{path}", body + ending, headers)

    def edit(self, case, **edit):
        revision = self.get(f"cases/{case}").json["revision"]
        return self.post(f"cases/{case}/edit", revision=revision, edit=edit)

    def start(self, case, name, **recipe):
        return self.post(f"cases/{case}/run", name=name, recipe=recipe).json["id"]

    def run(self, key, until=lambda run: run["state"] in ("done", "failed")):
        """The run, once it is over or meets another condition."""
        deadline = time.monotonic() + PATIENCE
        while True:
            run = next(run for run in self.get("state").json["runs"] if run["id"] == key)
            if until(run):
                return run
            assert time.monotonic() < deadline and run["state"] in ("waiting", "running"), run
            time.sleep(0.05)


def contents(*paths):
    """Files as `upload` takes them."""
    return {path.name: path.read_bytes() for path in paths}


def endless(folder):
    """A corridor whose transit limits keep the search going far longer than any test."""
    ports = range(30)
    lanes = [(a, b) for a in ports for b in ports if a != b and (3 * a + 7 * b) % 5 == 0]
    return write_tables(
        folder,
        ports=" / ".join(["port,name,call,call_cost", *(f"P{p},,optional,{9000 + 731 * (p % 7)}" for p in ports)]),
        distances=" / ".join(["origin,destination,distance", *(f"P{p},P{p + 1},300" for p in ports[:-1])]),
        demand=" / ".join([
            "origin,destination,volume,rate,max_transit_days",
            *(f"P{a},P{b},{20 + a * b % 90},{200 + 30 * abs(a - b)},{1 + 1.1 * abs(a - b):.1f}" for a, b in lanes),
        ]),
        vessels="vessel,capacity,daily_cost,max_speed,design_speed,fuel_per_day / V,2500,9000,22,18,60",
        settings="setting,value / fuel_price,500 / empty_balance,off",
    )  # fmt: skip
