"""Voyages as a carrier's workbook: a sheet for each service, with its ports across the top."""

import io
from typing import Any

from linerplan.files.output.xlsx import HEADER, new_workbook, put
from linerplan.report.formats.workbook.printing import set_up_page
from linerplan.report.formats.workbook.sheet_names import sheet_name
from linerplan.report.formats.workbook.styles import GREY, LINED, Styles, put_across
from linerplan.report.published.voyages import DatedVoyage

_TITLE, _NAMES, _CODES, _ZONES, _EVENTS, _FIRST_VOYAGE = 0, 2, 3, 4, 5, 6
"""The rows of a sheet."""
_HEADING = HEADER | {"align": "center", "left": 1, "left_color": "white"}
_LARGE, _SMALL = _HEADING | {"shrink": True}, _HEADING | {"bold": False, "font_size": 9}
_TEXT = LINED | {"valign": "vcenter"}
_DEPART = _TEXT | {"align": "center", "num_format": "ddd d mmm hh:mm"}
_ARRIVE = _DEPART | {"left": 1, "left_color": LINED["bottom_color"]}


def workbook_bytes(services: dict[str, list[DatedVoyage]]) -> bytes:
    buffer, taken = io.BytesIO(), set[str]()
    with new_workbook(buffer) as book:
        styles = Styles(book)
        for service, voyages in services.items():
            name = sheet_name(service, taken)
            # Where the sheet cannot bear the service's name, a column does.
            captions = ["Service"] * (name != service) + ["Vessel", "Voyage"]
            _fill(book.add_worksheet(name), service, captions, voyages, styles)
    return buffer.getvalue()


def _fill(
    sheet: Any, service: str, captions: list[str], voyages: list[DatedVoyage], styles: Styles
) -> None:
    first, last, left = voyages[0].calls[0].arrive, voyages[-1].back.arrive, len(captions)
    years = "/".join(dict.fromkeys((str(first.year), str(last.year))))
    put(sheet, _TITLE, 0, service, styles({"bold": True, "font_size": 14}))
    put(sheet, _TITLE + 1, 0, f"Local times, {years}", styles({"font_color": GREY}))
    for column, caption in enumerate(captions):
        put_across(sheet, (_NAMES, column, _EVENTS, column), caption, styles(_LARGE))
    for at, call in enumerate((*voyages[0].calls, voyages[0].back)):
        column, harbour = left + 2 * at, call.harbour
        lines = (_NAMES, harbour.title), (_CODES, harbour.port), (_ZONES, str(harbour.zone))
        for row, text in lines:
            style = styles(_LARGE if row == _NAMES else _SMALL)
            put_across(sheet, (row, column, row, column + 1), text, style)
        sheet.write_row(_EVENTS, column, ["ETB", "ETD"], styles(_LARGE))
    for row, voyage in enumerate(voyages, _FIRST_VOYAGE):
        for column, text in enumerate((service, voyage.ship, voyage.number)[-left:]):
            put(sheet, row, column, text, styles(_TEXT))
        for at, call in enumerate((*voyage.calls, voyage.back)):
            for side, (time, style) in enumerate(((call.arrive, _ARRIVE), (call.depart, _DEPART))):
                sheet.write_datetime(
                    row, left + 2 * at + side, time.replace(tzinfo=None), styles(style)
                )
    sheet.set_column(0, left - 2, min(len(voyages[0].ship) + 5, 40))
    sheet.set_column(left, left + 2 * len(voyages[0].calls) + 1, 18)
    sheet.ignore_errors({"number_stored_as_text": f"A1:C{_FIRST_VOYAGE + len(voyages)}"})
    sheet.freeze_panes(_FIRST_VOYAGE, left)
    sheet.hide_gridlines(2)
    set_up_page(sheet, "", service, landscape=True)
    sheet.set_print_scale(60)
    sheet.repeat_rows(_NAMES, _EVENTS)
    sheet.repeat_columns(0, left - 1)
    sheet.set_v_pagebreaks(range(left + 10, left + 2 * len(voyages[0].calls) + 2, 10))
