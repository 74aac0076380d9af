"""A table `headers` that stands alone, in a file or a frame."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from linerplan.case.schema import TABLES, Case, Meaning
from linerplan.errors import InputError
from linerplan.files.containers.sources import read_one_table
from linerplan.files.frames import frame_grid
from linerplan.files.own_columns import read_table
from linerplan.files.tables.meanings import meaning_faults


def read_headers(source: Any, encoding: str | None) -> tuple[Meaning, ...]:
    if isinstance(source, str | os.PathLike):
        grid = read_one_table(Path(source).expanduser(), "headers", encoding, [])
    else:
        grid = frame_grid("headers", source, TABLES["headers"], {})
    case = Case(ports=(), demand=(), sources={"headers": grid.label})
    attempt, _ = read_table(grid, "headers", case, None)
    case = replace(case, headers=attempt.content or ())
    if faults := [*attempt.errors, *meaning_faults(case)]:
        raise InputError(*faults)
    return case.headers
