"""A case's sheets, and what `check` finds in them, as the page needs them."""

from collections.abc import Container
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import linerplan
from linerplan.report.charts.atlas import case_atlas


def sheets_of(book: linerplan.Sheets, cells_of: Container[str] | None) -> dict[str, Any]:
    """With the cells of some tables, or with None of every sheet."""
    sheets = [
        {
            "title": book.title(sheet),
            "table": sheet.table,
            "unread": sheet.unread,
            "merges": [(r.start, c.start, r.stop, c.stop) for r, c in sheet.merges],
            "guide": asdict(book.guide(at)),
        }
        | ({"rows": sheet.texts} if cells_of is None or sheet.table in cells_of else {})
        for at, sheet in enumerate(book.sheets)
    ]
    return {
        "sheets": sheets,
        "is_folder": book.is_folder,
        "has_workbook": any(sheet.name is not None for sheet in book.sheets),
        "missing_tables": book.missing_tables,
    }


def findings_of(
    book: linerplan.Sheets, scratch: Path, encoding: str | None, decimal: str | None
) -> dict[str, Any]:
    """The sheets are saved and checked as files, so the desk finds what the command line would."""
    path = book.save(scratch)
    findings = linerplan.check(path, encoding=encoding, decimal=decimal)
    problems = sorted(findings.problems, key=lambda problem: not problem.is_error)
    problems = [replace(p, file=path.name) if p.file == str(path) else p for p in problems]
    case = findings.case
    return {
        "ok": findings.ok,
        "understood": findings.understood,
        "problems": [
            asdict(problem) | {"place": place}
            for problem, place in zip(problems, book.places(problems), strict=True)
        ],
        "atlas": case_atlas(case) if case else None,
        "command": _likely_command(case) if case else "solve",
        "services": [service.service for service in case.services] if case else [],
    }


def _likely_command(case: linerplan.Case) -> str:
    """The one to offer first."""
    if case.is_for_equipment:
        return "reposition"
    if len(case.carriers) > 1:
        return "alliance"
    return "solve" if any(service.corridor for service in case.planned_services) else "evaluate"
