"""Every function that takes a case also takes its path."""

import os
from collections.abc import Sequence

from linerplan.api.record import warn
from linerplan.case.schema import Case
from linerplan.errors import InputError, refuse
from linerplan.files.containers.sources import TEXT_ENDINGS, WORKBOOK_ENDINGS
from linerplan.files.read import read_tables

CaseOrPath = Case | str | os.PathLike[str]
Rotation = str | Sequence[str]
CARGO_FIRST = "cargo-first"
"""The baseline that is neither a rotation nor a file."""


def as_case(given: CaseOrPath) -> Case:
    """The case itself, or the one in a folder, a workbook or `example:NAME`."""
    if isinstance(given, Case):
        return given
    if not isinstance(given, str | os.PathLike):
        raise refuse(
            f"a case is needed, but a value of type {type(given).__name__} was given",
            "Give a Case, the path of its folder or workbook, or example:NAME.",
        )
    reading = read_tables(os.fspath(given), None, None)
    if reading.has_errors:
        raise InputError(*reading.problems)
    return warn(reading.case, reading.problems)


def names_file(text: str) -> bool:
    """Rather than a rotation. The ending counts too, so that a mistyped file is reported as one."""
    if text.casefold().endswith((".json", *TEXT_ENDINGS, *WORKBOOK_ENDINGS)):
        return True
    # A Path would raise an error for a rotation longer than a file's name may be.
    return os.path.exists(os.path.expanduser(text))  # noqa: PTH110, PTH111
