"""What every workbook that linerplan writes has in common."""

from typing import IO, Any

from linerplan.errors import refuse
from linerplan.files.output.atomic import Value

SHEET_ROWS = 1_048_576
HEADER = {"bold": True, "font_color": "white", "bg_color": "#17405e", "valign": "vcenter"}


class ExactNumber(float):
    """Writers round to 15 or 16 digits. This keeps as many as it takes to read back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def new_workbook(file: IO[bytes]) -> Any:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    return xlsxwriter.Workbook(file, options)


def put(sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    """Write by type. The general `write` would take `{=1+1}` for an array formula."""
    if value is None:
        return
    write = sheet.write_string if isinstance(value, str) else sheet.write_number
    if write(row, column, value, style):  # It cuts what does not fit, and only returns a code.
        raise refuse(
            f"row {row + 1:,} of {sheet.name} does not fit a workbook, whose sheets hold "
            f"{SHEET_ROWS:,} rows and whose cells hold 32,767 characters",
            "Write a folder of CSV files instead.",
        )
