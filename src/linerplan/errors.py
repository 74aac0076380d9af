"""What can go wrong, in the planner's terms."""

import errno
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice

_MOST_REASONS = 6
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_MOST_ALIKE = 3
_MOST_SHOWN = 20
_NO_ROOM = {
    errno.ENOSPC: "The disk is full. Free some space on it, or choose another disk.",
    errno.EDQUOT: "Your quota is used up. Delete some of your files, or choose another disk.",
    errno.EFBIG: "Raise the limit on a file's size (ulimit -f), or choose another disk.",
}
_IN_USE = (errno.EACCES, errno.EPERM, errno.EBUSY)  # Windows denies access to a file that is open.


@dataclass(frozen=True)
class Problem:
    """One fault or doubt in the input, where it stands, and what to do about it."""

    message: str
    remedy: str = ""
    file: str | None = None
    row: int | None = None
    column: str | None = None
    is_error: bool = True

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(part for part in place if part)
        return f"{where + ': ' if where else ''}{self.message}. {self.remedy}".rstrip()


def condensed(problems: Sequence[Problem]) -> list[Problem]:
    """A list that fits a screen or two: errors first, a few of each kind, and a count of the rest."""
    if len(problems) <= _MOST_SHOWN:
        return list(problems)
    kinds: dict[tuple[object, ...], list[Problem]] = {}
    for problem in sorted(problems, key=lambda problem: not problem.is_error):
        wording = re.sub(r"'.*'|[\d.,-]+", "", problem.message)
        kinds.setdefault((problem.is_error, problem.file, problem.column, wording), []).append(
            problem
        )
    each = max(1, min(_MOST_ALIKE, _MOST_SHOWN // len(kinds)))
    shown = []
    for alike in islice(kinds.values(), _MOST_SHOWN):
        *first, last = alike[:each]
        if rest := alike[each:]:
            rows = listing(dict.fromkeys(str(p.row) for p in rest if p.row), 3)
            more = f" (and {len(rest):,} more like it{rows and f', in rows {rows}'})"
            last = replace(last, message=last.message + more)
        shown += [*first, last]
    if left := [p for alike in islice(kinds.values(), _MOST_SHOWN, None) for p in alike]:
        remedy = "'linerplan check CASE --out problems.xlsx' lists them all."
        shown.append(Problem(f"And {len(left):,} more", remedy, is_error=left[0].is_error))
    return shown


class LinerplanError(Exception):
    """The base of every error that linerplan raises on purpose."""


class InputError(LinerplanError):
    """The input cannot be used. `problems` lists every fault found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, condensed(self.problems)))


class InfeasibleError(LinerplanError):
    """No plan keeps every rule of the case. The message says which lane, leg or port is at fault."""

    def __init__(self, *args: object, is_proven: bool = True) -> None:
        super().__init__(*args)
        self.is_proven = is_proven
        """False if a search found no plan but could not rule one out."""

    def led_by(self, lead: str) -> "InfeasibleError":
        return InfeasibleError(f"{lead} {self}", is_proven=self.is_proven)

    @classmethod
    def joining(
        cls, refusals: Sequence["InfeasibleError"], lead: str = "", *, is_proven: bool = True
    ) -> "InfeasibleError":
        """One error for candidates that all failed. It is proven only if each of theirs is."""
        reasons = list(dict.fromkeys(map(str, refusals)))
        lines = [lead] * bool(lead) + reasons[:_MOST_REASONS]
        if (more := len(reasons) - _MOST_REASONS) > 0:
            lines.append(f"{more:,} more failed too.")
        return cls("\n".join(lines), is_proven=is_proven and all(x.is_proven for x in refusals))


class NoPlanYetError(LinerplanError):
    """The time limit passed before any plan was found."""


class AuditError(LinerplanError):
    """A plan failed the audit. This is a defect in linerplan, not in the case."""


class CaseWarning(UserWarning):
    """The input was used, but something in it deserves a look."""


def refuse(message: str, remedy: str = "") -> InputError:
    """An error about an argument rather than a cell."""
    return InputError(Problem(message, remedy))


def not_written(error: OSError, place: object) -> Problem:
    """Why something could not be saved, with a remedy that fits the cause."""
    if error.errno in _NO_ROOM:
        remedy = _NO_ROOM[error.errno]
    elif error.errno in _IN_USE:
        remedy = "Close it in other programs, check its permissions, or choose another place."
    else:
        remedy = "Check the path, or choose another place."
    return Problem(f"cannot be written ({error.strerror or error})", remedy, str(place))


def is_out_of_room(error: OSError) -> bool:
    return error.errno in _NO_ROOM


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """The nearest known name as a question, else `otherwise`, else a list of the names."""
    names = {name.casefold(): name for name in known}
    if close := get_close_matches(word.casefold()[:80], names, n=1, cutoff=0.6):
        return f"Did you mean '{names[close[0]]}'?"
    return otherwise or f"Use one of: {listing(names.values(), 14)}."


def listing(names: Iterable[str], most: int = 6) -> str:
    """Names joined by commas, cut short after `most`."""
    rest = iter(names)
    shown = ", ".join(islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} and {more:,} more" if more else shown


def likewise(rows: Iterable[int | None]) -> str:
    """To end a message that holds for these rows too."""
    others = listing(dict.fromkeys(str(row) for row in rows if row))
    return f" (likewise rows {others})" if others else ""


def figure(value: float) -> str:
    """A quantity with thousands separators and no needless decimals."""
    text = f"{value:,.2f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def printable(text: str) -> str:
    """Text with its control codes spelled out, so that a terminal cannot obey them."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
