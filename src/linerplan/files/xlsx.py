"""What every workbook that linerplan writes has in common."""

from typing import IO, Any

from linerplan.files.atomic import Value

HEADER = {"bold": True, "font_color": "white", "bg_color": "#17405e", "valign": "vcenter"}


def new_workbook(file: IO[bytes]) -> Any:
    import xlsxwriter

    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    return xlsxwriter.Workbook(file, options)


def put(sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    """Write by type. The general `write` would take `{=1+1}` for an array formula."""
    if isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif value is not None:
        sheet.write_number(row, column, value, style)
