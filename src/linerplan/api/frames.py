"""Cases from data frames, and cases and results as data frames."""

from typing import Any

from linerplan.api.cases import accept
from linerplan.api.given import CaseOrPath, as_case
from linerplan.case.schema import Case
from linerplan.plan.result import Result


def from_frames(*, name: str = "case", decimal: str | None = None, **tables: Any) -> Case:
    """A case from pandas or Polars frames: `from_frames(ports=..., demand=..., settings={...})`.

    They are read and checked as files are. Messages count a frame's rows from 1.
    """
    from linerplan.files.frames import read_frames

    return accept(read_frames(tables, name, decimal))


def to_frames(source: Result | CaseOrPath, library: str | None = None) -> dict[str, Any]:
    """Every table of a case or a result, by name, as a frame of "pandas" or "polars".

    With no `library` it is pandas if that is installed, and else Polars.
    """
    from linerplan.report.formats.frames import case_frames, frame_library, result_frames

    module = frame_library(library)
    if isinstance(source, Result):
        return result_frames(source, module)
    return case_frames(as_case(source), module)
