"""The names of sheets, which a workbook wants short, distinct and without certain signs."""

import re

OVERVIEW, PRO_FORMA = "overview", "pro-forma "
_LONGEST_NAME = 31


def sheet_name(wanted: str, taken: set[str]) -> str:
    """`taken` gains it."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]|^'|'$", "_", _cut(wanted, _LONGEST_NAME))
    if name.casefold() in (*taken, "history"):
        name = f"{_cut(name, _LONGEST_NAME - 5)}~{len(taken) + 1}"
    taken.add(name.casefold())
    return name


def _cut(text: str, most: int) -> str:
    """A workbook counts an emoji or a rare Chinese letter as two."""
    return text.encode("utf-16-le", "replace")[: 2 * most].decode("utf-16-le", "ignore")


def holds_no_table(sheet: str) -> bool:
    return sheet == OVERVIEW or sheet.startswith(PRO_FORMA)
