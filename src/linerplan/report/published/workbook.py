"""Voyages as a carrier's workbook: a sheet for each service, with its ports across the top."""

import io
from typing import Any

from linerplan.files.output.xlsx import HEADER, new_workbook, put
from linerplan.report.formats.workbook.printing import set_up_page
from linerplan.report.formats.workbook.sheet_names import sheet_name
from linerplan.report.formats.workbook.styles import put_across
from linerplan.report.published.voyages import DatedVoyage

_TITLE, _NAMES, _CODES, _ZONES, _EVENTS, _FIRST_VOYAGE = 0, 2, 3, 4, 5, 6
"""The rows of a sheet."""


def workbook_bytes(services: dict[str, list[DatedVoyage]]) -> bytes:
    buffer, taken = io.BytesIO(), set[str]()
    with new_workbook(buffer) as book:
        styles = _styles(book)
        for service, voyages in services.items():
            name = sheet_name(service, taken)
            # Where the sheet cannot bear the service's name, a column does.
            captions = ["Service"] * (name != service) + ["Vessel", "Voyage"]
            _fill(book.add_worksheet(name), service, captions, voyages, styles)
    return buffer.getvalue()


def _styles(book: Any) -> dict[str, Any]:
    centred = {"align": "center", "valign": "vcenter"}
    lined = {"bottom": 1, "bottom_color": "#d5dde3", "valign": "vcenter"}
    time = lined | centred | {"num_format": "ddd d mmm hh:mm"}
    formats = {
        "title": {"bold": True, "font_size": 14},
        "remark": {"font_color": "#55636e"},
        "heading": HEADER | centred | {"shrink": True, "left": 1, "left_color": "white"},
        "small": HEADER
        | centred
        | {"bold": False, "font_size": 9, "left": 1, "left_color": "white"},
        "text": lined,
        "arrive": time | {"left": 1, "left_color": "#d5dde3"},
        "depart": time,
    }
    return {name: book.add_format(style) for name, style in formats.items()}


def _fill(
    sheet: Any,
    service: str,
    captions: list[str],
    voyages: list[DatedVoyage],
    styles: dict[str, Any],
) -> None:
    first, last, left = voyages[0].calls[0].arrive, voyages[-1].back.arrive, len(captions)
    years = "/".join(dict.fromkeys((str(first.year), str(last.year))))
    put(sheet, _TITLE, 0, service, styles["title"])
    put(sheet, _TITLE + 1, 0, f"Local times, {years}", styles["remark"])
    for column, caption in enumerate(captions):
        put_across(sheet, (_NAMES, column, _EVENTS, column), caption, styles["heading"])
    for at, call in enumerate((*voyages[0].calls, voyages[0].back)):
        column, harbour = left + 2 * at, call.harbour
        lines = (_NAMES, harbour.title), (_CODES, harbour.port), (_ZONES, str(harbour.zone))
        for row, text in lines:
            style = styles["heading" if row == _NAMES else "small"]
            put_across(sheet, (row, column, row, column + 1), text, style)
        sheet.write_row(_EVENTS, column, ["ETB", "ETD"], styles["heading"])
    for row, voyage in enumerate(voyages, _FIRST_VOYAGE):
        for column, text in enumerate((service, voyage.ship, voyage.number)[-left:]):
            put(sheet, row, column, text, styles["text"])
        for at, call in enumerate((*voyage.calls, voyage.back)):
            for side, (time, style) in enumerate(
                ((call.arrive, "arrive"), (call.depart, "depart"))
            ):
                sheet.write_datetime(
                    row, left + 2 * at + side, time.replace(tzinfo=None), styles[style]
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
