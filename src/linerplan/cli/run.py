"""What every command does around its work: read the case, show progress, deliver the result."""

import errno
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import linerplan
from linerplan.budget import Listener, Progress
from linerplan.cli.given import Given
from linerplan.errors import (
    CaseWarning,
    InputError,
    LinerplanError,
    Problem,
    not_written,
    printable,
    refuse,
)

if TYPE_CHECKING:
    from linerplan.plan.result import Result

_REDRAW_SECONDS = 0.1


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[None]:
    """What a stream no longer takes is dropped. That is no fault if a reader such as `head` closed it."""
    try:
        yield
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second.
            raise


def say(text: str) -> None:
    """A log on a full disk must not end the run."""
    with suppress(OSError), _until_closed(sys.stderr):
        sys.stderr.write(f"{printable(text)}\n")  # In one piece, as another thread may speak too.


def _warn(doubts: Sequence[str]) -> None:
    for doubt in doubts:
        warnings.warn(doubt, CaseWarning, stacklevel=2)


@contextmanager
def doubts_only_on_failure() -> Iterator[None]:
    """For a result that says the doubts itself, and which of two cases each is about."""
    held, show = list[str](), warnings.showwarning

    def hold(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, CaseWarning):
            held.append(str(message))
        else:
            show(message, category, *rest, **more)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = hold
            yield
    except (LinerplanError, OSError):
        _warn(held)
        raise


def check_outputs(given: Given, checkpoint: Path | None = None) -> None:
    if not (outputs := [*(given["out"] or ()), *filter(None, [checkpoint])]):
        return
    from linerplan.files.containers.sources import case_path
    from linerplan.report.write import check_destination

    inputs = [given[option.name] for option in given.command.options if option.is_input]
    if baseline := given["baseline"]:
        from linerplan.api.given import CARGO_FIRST, names_file

        inputs += [baseline] if baseline != CARGO_FIRST and names_file(baseline) else []
    for output in outputs:
        place = output.expanduser().resolve()
        for source in (case_path(source).resolve() for source in inputs if source):
            if place == source or place in source.parents:
                raise refuse(
                    f"--out {output} would overwrite the input {source.name}",
                    "Choose another name.",
                )
        check_destination(output.expanduser())


def load(case: str, given: Given, services: Path | None) -> "linerplan.Case":
    """The changes come last, so that they also apply to services from a file."""
    values, factors = given["set"], given["scale"]
    # A change may settle a doubt, so they are said once all the changes are made.
    with doubts_only_on_failure():
        read = linerplan.read_case(case, encoding=given["encoding"], decimal=given["decimal"])
        if services:
            from linerplan.api.cases import with_services

            read = with_services(read, services, given["encoding"], values, factors)
        else:
            read = linerplan.change(read, set=values, scale=factors)
    _warn(read.doubts)
    return read


@contextmanager
def progress_line(*, of_cost: bool = False) -> Iterator[Listener | None]:
    """One line on standard error that is redrawn as the search goes, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    drawn, width, sign = 0.0, 0, -1 if of_cost else 1

    def draw(progress: Progress) -> None:
        nonlocal drawn, width
        if progress.seconds - drawn < _REDRAW_SECONDS:
            return
        parts = [
            f"{progress.seconds:.1f} s",
            "searching" if progress.profit is None else f"best {sign * progress.profit:,.0f}",
        ]
        if progress.profit is not None and progress.bound is not None:
            parts.append(
                f"gap {max(0, progress.bound - progress.profit) / max(abs(progress.profit), 1):.2%}"
            )
        line = "  ".join([*parts, "(Ctrl-C keeps the best)"])
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
        drawn, width = progress.seconds, len(line)

    try:
        yield draw
    finally:
        if width:
            print(f"\r{'':{width + 2}}\r", end="", file=sys.stderr, flush=True)


def deliver(
    result: "Result", as_json: bool, outputs: Sequence[Path] | None, then: "Result | None" = None
) -> None:
    """The files come first. No bad path or closed pipe loses another output, or a message.

    `then` is only shown, below the result.
    """
    saved, faults = list[Path](), list[Problem]()
    for output in sorted(outputs or (), key=_turn_to_be_saved):
        try:
            linerplan.write(result, output)
            saved.append(output)
        except InputError as error:
            faults += error.problems
        except OSError as error:
            faults.append(not_written(error, output))
        except KeyboardInterrupt:
            faults.append(Problem("was not written, because of Ctrl-C", file=str(output)))
    # The top of a pipe is what `2>&1 | head` keeps; the foot of a terminal is what stays in view.
    if not sys.stdout.isatty():
        _warn(result.warnings)
    try:
        with _until_closed(sys.stdout):
            _print(result, as_json)
            if then:
                _print(then, as_json)
    except OSError as error:
        faults.append(not_written(error, "standard output"))
    _warn(result.warnings)
    for output in saved:
        say(f"Saved {output}")
    if faults:
        raise InputError(*faults)


def _turn_to_be_saved(output: Path) -> int:
    """JSON is first, since all the rest can be made from it. A page takes longest, and is last."""
    return {".json": 0, ".html": 2, ".htm": 2}.get(output.suffix.casefold(), 1)


def _print(result: "Result", as_json: bool) -> None:
    if as_json:
        from linerplan.report.write import to_json

        sys.stdout.write(to_json(result, plain=True))
    else:
        from linerplan.report.formats.terminal import show

        show(result, sys.stdout)


@contextmanager
def checkpoint_file(
    named: Path | None, outputs: Sequence[Path] | None, case: str
) -> Iterator[Path | None]:
    """Where a long search saves as it goes: as told, in the JSON output, or in a passing file."""
    path = named or next((out for out in outputs or () if out.suffix.casefold() == ".json"), None)
    passing = path is None and os.access(Path.cwd(), os.W_OK)
    if passing:
        path = Path(f"{case}-{os.urandom(3).hex()}.checkpoint.json")
    if path:
        say(
            f"The search will keep its best in {path}. If it is killed, resume with --services on that file."
        )
    yield path
    if path and passing:
        path.unlink(missing_ok=True)
