"""Two runs side by side."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import linerplan
from linerplan.desk.recipes import command_line
from linerplan.desk.run_files import WINDOWS_FILE
from linerplan.desk.runs import Run
from linerplan.errors import listing, refuse
from linerplan.report.charts.atlas import plan_atlas
from linerplan.report.formats.view import digest_view, view_of
from linerplan.report.registry import digest_of
from linerplan.report.results.dated_comparison import compare_dated
from linerplan.report.saved import lost_windows_from_json

_read_plan = lru_cache(maxsize=4)(linerplan.read_plan)


def _plan(run: Run) -> Any:
    return replace(_read_plan(run.plan_path), case=run.record["name"])


def _is_weekly(run: Run) -> bool:
    return isinstance(_plan(run), linerplan.Plan)


def prepare(run: Run) -> None:
    """Read a plan and trace its routes now, so that a comparison with it will not wait for that."""
    if _is_weekly(run):
        plan_atlas({"": _plan(run)})


def comparison(a: Run, b: Run) -> Any:
    if _is_weekly(a) != _is_weekly(b):
        weekly, dated = (run.record["name"] for run in ((a, b) if _is_weekly(a) else (b, a)))
        raise refuse(
            f"'{weekly}' is the profit of a steady week, and '{dated}' the cost of empties over "
            "some days, so they cannot be compared",
            "Choose two runs of one kind.",
        )
    if not _is_weekly(a):
        return compare_dated(_plan(a), _plan(b))
    compared = linerplan.compare(_plan(a), _plan(b))
    if b.record.get("base") == a.id and b.files.has(WINDOWS_FILE):
        return replace(compared, lost_windows=lost_windows_from_json(b.read(WINDOWS_FILE)))
    if a.record.get("base") == b.id and a.files.has(WINDOWS_FILE):
        lost = lost_windows_from_json(a.read(WINDOWS_FILE))
        mixed = (
            f"{-lost.gain:+,.0f} of this difference comes from the berth windows of {listing(lost.services)}, "
            f"which only B keeps, and {-lost.gain_of_change:+,.0f} from the change itself. Swap to see them apart."
        )
        return replace(compared, warnings=(mixed, *compared.warnings))
    return compared


def comparison_view(a: Run, b: Run) -> dict[str, Any]:
    compared = comparison(a, b)
    if not _is_weekly(a):
        digest = digest_of(compared)
        return digest_view(digest, digest.tables)
    arguments = ["compare", str(a.plan_path), str(b.plan_path)]
    if compared.lost_windows:
        arguments = b.recipe.arguments_against_base(b.case_path, b.folder)
    return view_of(compared) | {
        "command_line": command_line(arguments),
        "solves": bool(compared.lost_windows),
    }
