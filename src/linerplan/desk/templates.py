"""Blank cases to type into: the tables that each kind needs, under their usual headers."""

from typing import Literal

import linerplan

Template = Literal["corridor", "network", "empties"]

_USUAL_COLUMNS = {
    "ports": "port name call_cost load_cost unload_cost lease_cost storage_cost stay_hours",
    "demand": "origin destination volume rate max_transit_days",
    "vessels": "vessel capacity count daily_cost min_speed max_speed design_speed fuel_per_day",
    "services": "service vessel ships rotation",
    "calls": "service port arrive depart",
    "box_types": "box_type slots reefer",
    "links": "origin destination link cost empty_cost days capacity",
    "port_boxes": "port box_type stock lease_cost storage_cost",
    "scenarios": "scenario probability target value factor",
    "voyages": "ship voyage port date room",
    "forecast": "date port need returns",
}
_TEMPLATES: dict[Template, dict[str, str]] = {
    "corridor": {
        "ports": f"{_USUAL_COLUMNS['ports']} call", "demand": "", "vessels": "",
        "settings": "fuel_price currency",
    },
    "network": {
        "ports": f"{_USUAL_COLUMNS['ports']} transship_cost", "demand": "", "vessels": "",
        "services": "", "settings": "fuel_price currency",
    },
    "empties": {
        "ports": "port name stock empty_load_cost empty_unload_cost lease_cost storage_cost shortage_cost",
        "forecast": "", "voyages": "", "settings": "start_date horizon_days currency",
    },
}  # fmt: skip
"""Each table with its columns or settings, or blank for the usual ones."""


def with_blank_table(book: linerplan.Sheets, table: str, names: str = "") -> linerplan.Sheets:
    """`names` are its columns, or for `settings` its rows. By default they are the usual ones."""
    book, words = book.with_table(table), (names or _USUAL_COLUMNS.get(table, "")).split()
    at, sheet = len(book.sheets) - 1, book.sheets[-1]
    if table == "settings":
        return book.with_sheet(at, sheet.with_cells(1, 0, [[word] for word in words]))
    return book.with_sheet(at, sheet.with_cells(0, 0, [words]))


def blank_case(name: str, template: Template) -> linerplan.Sheets:
    book = linerplan.Sheets(name=name, is_folder=True, sheets=(), originals={})
    for table, names in _TEMPLATES[template].items():
        book = with_blank_table(book, table, names)
    return book
