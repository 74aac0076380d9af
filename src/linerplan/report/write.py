"""Write a result to the kind of file that its path names, and never over a case."""

from pathlib import Path

from linerplan.errors import InputError, Problem, listing
from linerplan.files.containers.sources import WORKBOOK_ENDINGS, table_named
from linerplan.files.output.atomic import write_file, write_folder
from linerplan.files.output.json_text import json_text
from linerplan.plan.result import Result
from linerplan.report.registry import table_names

_ENDINGS = (".json", ".xlsx", ".html", ".htm")
_NOT_FOLDERS = (*WORKBOOK_ENDINGS, ".csv", ".txt", ".pdf", ".png", ".svg", ".docx", ".zip", ".xml")


def to_json(result: Result, *, plain: bool = False) -> str:
    """`plain` escapes all but ASCII, which any terminal or pipe can carry."""
    return json_text(result.to_dict(), ensure_ascii=plain) + "\n"


def check_destination(path: Path) -> None:
    """Refuse a bad path before the work is done, not after."""

    def refuse(fault: str, remedy: str) -> InputError:
        return InputError(Problem(fault, remedy, str(path)))

    ending = path.suffix.casefold()
    if blocker := next((parent for parent in path.parents if parent.is_file()), None):
        raise refuse(f"{blocker} is a file, not a folder", "Choose another place.")
    if ending in _ENDINGS:
        if path.is_dir():
            raise refuse("this is a folder", "Choose another name for the file.")
        beside_case = path.parent.is_dir() and any(
            table_named(f.stem) in ("demand", "forecast") for f in path.parent.iterdir()
        )
        if ending == ".xlsx" and ((beside_case and table_named(path.stem)) or _holds_case(path)):
            raise refuse(
                "this is a case or a part of one, and is never overwritten", "Choose another name."
            )
    elif path.is_dir():
        # A folder is replaced only if it holds nothing but our tables, so no file of the user's is lost.
        foreign = sorted(
            file.name
            for file in path.iterdir()
            if not (file.is_file() and file.suffix == ".csv" and file.stem in table_names())
            and file.name != ".DS_Store"
        )
        if not foreign and {file.name for file in path.iterdir()} == {"services.csv"}:
            foreign = ["services.csv"]
        if foreign:
            raise refuse(
                f"the folder holds other files ({listing(foreign, 3)})",
                "Choose a new or empty folder.",
            )
    elif path.exists() or ending in _NOT_FOLDERS:
        raise refuse(
            "results are not written in this form",
            "End it in .json, .xlsx or .html, or name a folder for CSV files.",
        )


def _holds_case(path: Path) -> bool:
    if not path.is_file():
        return False
    from linerplan.files.containers.workbook import open_workbook
    from linerplan.report.formats.workbook.sheet_names import holds_no_table

    try:
        sheets = {sheet for sheet in open_workbook(path) if not holds_no_table(sheet)}
    except InputError:
        return False
    # A plan's own `cargo` sheet has a name by which a case's demand also goes.
    is_plan = {"summary", "profit", "legs"} <= sheets <= table_names()
    return not is_plan and any(table_named(sheet) in ("ports", "demand") for sheet in sheets)


def write_result(result: Result, path: Path) -> None:
    check_destination(path)
    ending = path.suffix.casefold()
    if ending == ".json":
        write_file(path, to_json(result).encode())
    elif ending == ".xlsx":
        from linerplan.report.formats.workbook.book import workbook_bytes

        write_file(path, workbook_bytes(result))
    elif ending in _ENDINGS:
        from linerplan.report.formats.html_page import page_html

        write_file(path, page_html(result).encode())
    else:
        from linerplan.report.formats.csv_files import csv_files

        write_folder(path, csv_files(result))
