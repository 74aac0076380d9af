"""Compile functions with numba, and keep them on disk for as long as their sources are unchanged.

numba judges its cache by the entry function's own file, though the machine code also holds every
function and constant that the entry uses. So the cache is named here after all those sources.
"""

import ast
import hashlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, `_nrt`, a function cannot allocate memory, and compiles much faster.
_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "_nrt": False, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """For functions that only other compiled functions call."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def is_compiling_on() -> bool:
    return not numba.config.DISABLE_JIT  # type: ignore[attr-defined]


def vectorised_entry(function: Function) -> Function:
    """An `entry` whose sums may be reordered, and in which no number is ever NaN or infinite."""
    return entry(function, fastmath=True)


def entry(function: Function, **options: Any) -> Function:
    """For those that Python calls. They are kept on disk, with all that they call."""
    if not is_compiling_on():
        note = "NUMBA_DISABLE_JIT is set, so the search runs far slower. Unset it for full speed."
        warnings.warn(note, stacklevel=1)
        return function
    name, digest = function.__qualname__, _sources_digest(function.__module__)
    function.__qualname__ = f"{name}__{digest}"  # numba names the cache's files after this.
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    try:
        # This is all that `cache=True` does, with numba's own class.
        dispatcher._cache = _OptionalCache(function)  # type: ignore[no-untyped-call]
    except RuntimeError:  # There is no folder that numba may write to.
        return cast(Function, dispatcher)
    module = Path(function.__code__.co_filename).stem
    for file in Path(dispatcher.stats.cache_path).glob(f"{module}.{name}__*.nb[ci]"):
        if digest not in file.name:
            with suppress(OSError):
                file.unlink()
    return cast(Function, dispatcher)


@contextmanager
def before_compiling(prepare: Callable[[], None]) -> Iterator[None]:
    """Call `prepare` once, if a function called within is not on disk and has to be compiled."""
    waiting = [prepare]

    class FirstStart(event.Listener):
        def on_start(self, _: Any) -> None:
            if waiting:
                waiting.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", FirstStart()):
        yield


class _OptionalCache(FunctionCache):
    """A cache only saves time, so one that cannot be read or written never stops a run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # Unpickling a damaged file can raise almost anything.
            with suppress(OSError):  # Saving would trip over a damaged index, so it is emptied.
                self.flush()  # type: ignore[no-untyped-call]
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
        except Exception as error:
            cause = error.strerror if isinstance(error, OSError) else "its index is damaged"
            warnings.warn(
                f"the compiled search could not be kept in {self.cache_path} ({cause}), so the next "
                "run compiles it again. Make room there, or name another folder in NUMBA_CACHE_DIR.",
                stacklevel=1,
            )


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
