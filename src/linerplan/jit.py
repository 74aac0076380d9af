"""Compile functions with numba, and keep them on disk for as long as their sources are unchanged.

numba judges its cache by the entry function's own file, though the machine code also holds every
function and constant that the entry uses. So the cache is named here after all those sources.
"""

import ast
import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, `_nrt`, a function cannot allocate memory, and compiles much faster.
_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "_nrt": False, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """For functions that only other compiled functions call."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def entry(function: Function) -> Function:
    """For those that Python calls. They are kept on disk, with all that they call."""
    name, digest = function.__qualname__, _sources_digest(function.__module__)
    function.__qualname__ = f"{name}__{digest}"  # numba names the cache's files after this.
    try:
        dispatcher: Any = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # There is no folder that numba may write to.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    module = Path(function.__code__.co_filename).stem
    for file in Path(dispatcher.stats.cache_path).glob(f"{module}.{name}__*.nb[ci]"):
        if digest not in file.name:
            with suppress(OSError):
                file.unlink()
    return cast(Function, dispatcher)


@cache
def _sources_digest(module: str) -> str:
    """A hash of a module and of all that it imports from its own package, directly or not."""
    package = module.partition(".")[0]
    root = Path(sys.modules[package].__path__[0]).parent
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name in sources or name.partition(".")[0] != package:
            continue
        path = root.joinpath(*name.split("."))
        file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if file.is_file():
            sources[name] = file.read_bytes()
            waiting += _imports(sources[name], ".".join(file.parent.relative_to(root).parts))
    everything = [sources[name] for name in sorted(sources)] + [repr(_OPTIONS).encode()]
    return hashlib.sha256(b"\0".join(everything)).hexdigest()[:16]


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Each name that may be an imported module: in `from a import b`, both `a` and `a.b`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            yield parent
            yield from (f"{parent}.{alias.name}" for alias in node.names if alias.name != "*")
