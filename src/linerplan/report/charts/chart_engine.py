"""vl-convert, in a process of its own, since its JavaScript engine can kill the one that it is in.

It does so where address space is limited, as by `ulimit -v`. Run as a script, this file is that
process: it answers each line of Vega-Lite with a line that holds the SVG. So it imports nothing
of linerplan, and starts in a few milliseconds.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

_PATIENCE_SECONDS = 60
_idle: list["subprocess.Popen[bytes]"] = []
"""Engines that are waiting for a chart. The first chart of each takes half a second more."""


class EngineError(Exception):
    """The engine died, hung, or refused a chart."""


def is_installed() -> bool:
    """vl-convert has no build for Windows on ARM."""
    return find_spec("vl_convert") is not None


def draw(spec: dict[str, Any]) -> str:
    if not sys.executable:  # Python is embedded in another program, and cannot be started alone.
        return _svg(spec)
    try:
        engine = _take()
    except OSError as error:
        raise EngineError(f"could not be started ({error.strerror})") from None
    try:
        svg = _ask(engine, spec)
    except BaseException:
        _end(engine)  # After Ctrl-C, its late answer would pass for that of the next chart.
        raise
    _idle.append(engine)
    return svg


def _take() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):  # None is left, perhaps because another thread took it.
        while (engine := _idle.pop()).poll() is not None:
            _end(engine)
        return engine
    # A script may have added to its own path the folder that holds vl-convert.
    path = os.pathsep.join(map(str, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", __file__], env=os.environ | {"PYTHONPATH": path},
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
    )  # fmt: skip


def _ask(engine: "subprocess.Popen[bytes]", spec: dict[str, Any]) -> str:
    assert engine.stdin and engine.stdout
    request = json.dumps(spec).encode() + b"\n"
    watchdog = threading.Timer(_PATIENCE_SECONDS, engine.kill)
    watchdog.start()
    try:
        engine.stdin.write(request)
        engine.stdin.flush()
        reply = json.loads(engine.stdout.readline())
    except (OSError, ValueError):
        raise EngineError("ended without an answer") from None
    finally:
        watchdog.cancel()
    if "svg" not in reply:
        raise EngineError(f"failed ({reply['error']})")
    return str(reply["svg"])


def _end(engine: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), engine:  # Leaving it closes the pipes, and waits.
        engine.kill()


@atexit.register
def _end_idle() -> None:
    while _idle:
        _end(_idle.pop())


def _svg(spec: dict[str, Any]) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def _serve() -> None:
    for line in sys.stdin.buffer:
        try:
            reply = {"svg": _svg(json.loads(line))}
        except ValueError as error:
            reply = {"error": " ".join(str(error).split())[:200]}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    _serve()
