"""Cases as they were typed, for a program that lets people edit them."""

from pathlib import Path

from linerplan.files.containers.sources import example_names as example_names
from linerplan.sheets.book import Sheets as Sheets
from linerplan.sheets.book import open_sheets


def read_sheets(path: str | Path, *, encoding: str | None = None) -> Sheets:
    """The cells of a workbook, a folder or `example:NAME`, however faulty the case in them is."""
    return open_sheets(path, encoding)
