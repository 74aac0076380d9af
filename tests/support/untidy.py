"""A workbook as a planner might keep it: titles, units, a matrix, merged cells, dates and notes."""

from datetime import datetime, time, timedelta

import xlsxwriter

SHEETS = {
    "Port list": [
        ["Ports of the loop"],
        [],
        ["Port code", "Call cost (kUSD)", "Lease cost", "Call", "Note"],
        ["CNSHA", 28, 600, "required", "=HYPERLINK(1)"],
        ["HKHKG", 12.5, 550, "optional", "007"],
        ["VNSGN", 8, 500, "optional", True],
        ["SGSIN", 10, 1 / 3 * 1000, "required"],
    ],
    "Lanes": [
        ["POL", "POD", "Volume", "Rate"],
        ["CNSHA", "SGSIN", 900, 600],
        [None, "VNSGN", 300, 450],
        [None, "HKHKG", 200, 380],
        ["SGSIN", "CNSHA", 400, 250],
        ["HKHKG", "SGSIN", 350, 400],
        ["Total", None, 2150],
    ],
    "Distances": [
        ["Distances (km)"],
        [None, "CNSHA", "HKHKG", "VNSGN", "SGSIN"],
        ["CNSHA", "-", 1530, 3100, 4150],
        ["HKHKG", 1530, "-", 1720, 2700],
        ["VNSGN", 3100, 1720, "-", 1200],
        ["SGSIN", 4150, 2700, 1200, "-"],
    ],
    "Fleet": [["Class", "TEU", "Daily cost", "Max speed"], ["Feeder", 1700, 11000, 18]],
    "Settings": [["Fuel price", 550], ["Laden cost per mile", 0.015]],
    "Notes": [["Agreed", datetime(2027, 1, 4, 17, 30), datetime(2027, 1, 5), time(6), timedelta(hours=36)]],
}  # fmt: skip


def untidy_workbook(path, mistakes=None):
    """`mistakes` puts other values in cells, each given as its sheet, row and column from 0."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        codes = {datetime: "yyyy-mm-dd hh:mm", time: "hh:mm", timedelta: "[h]:mm"}
        styles = {kind: book.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, rows in SHEETS.items():
            sheet = book.add_worksheet(name)
            if name == "Lanes":
                sheet.merge_range(1, 0, 3, 0, "")
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    value = (mistakes or {}).get((name, r, c), value)
                    if value == "#DIV/0!":
                        sheet.write_formula(r, c, "=1/0", None, value)
                    elif value is not None:
                        sheet.write(r, c, value, styles.get(type(value)))
    return path
