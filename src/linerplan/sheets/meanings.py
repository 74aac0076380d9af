"""What a header can be said to mean, and the row of the table `headers` that says so."""

from dataclasses import dataclass, replace

from linerplan.case.schema import TABLES, Meaning
from linerplan.errors import refuse
from linerplan.files.output.guard import guard, unguard
from linerplan.files.tables.headers import header_key
from linerplan.files.tables.meanings import columns_to_mean, meanings_for, table_meant
from linerplan.sheets.header import header_of
from linerplan.sheets.headings import column_names, explanation, header_row
from linerplan.sheets.sheet import Sheet


@dataclass(frozen=True, kw_only=True)
class HeaderChoice:
    """What one header is taken to be."""

    text: str
    """As `with_meaning` needs it. It is blank where the cell is blank or a workbook's number."""
    column: str | None
    """With its box type, as in `rate 40HC`. None where it is passed over."""
    stated: str | None
    """What the table `headers` says: a column, or blank to pass it over. None if it is silent."""


def header_choices(sheet: Sheet) -> dict[int, HeaderChoice]:
    if not sheet.table or sheet.table == "headers":
        return {}
    meanings = meanings_for(sheet.context.case.headers, sheet.table)
    return {
        x.position: HeaderChoice(
            text=x.text,
            column=x.column and f"{x.column} {x.box_type or ''}".strip(),
            stated=meanings.get(header_key(x.text)),
        )
        for x in header_of(sheet).taken
    }


def possible_meanings(sheet: Sheet) -> dict[str, str]:
    """Each with its explanation. Where box types may stand side by side, each has its figures."""
    if not sheet.table or sheet.table == "headers":
        return {}
    table = TABLES[sheet.table]
    columns = table.columns | ({} if table.name == "settings" else {**columns_to_mean(table.name)})
    types = sheet.context.box_types if "box_type" in table.key[1:] else []
    return {name: explanation(column) for name, column in columns.items()} | {
        f"{name} {kind}": f"For {kind}. {explanation(column)}"
        for name, column in columns.items()
        for kind in types
        if column.numeric
    }


def rows_about(sheet: Sheet, table: str, header: str) -> list[Meaning]:
    """The rows of `headers` that the reader would apply to a header."""
    return [
        row
        for row in sheet.context.case.headers
        if table_meant(row) == table and header_key(row.header) == header_key(header)
    ]


def with_row(sheet: Sheet, table: str, header: str, column: str | None) -> Sheet:
    """The sheet `headers` with one row about a header, or with none if `column` is None."""
    rows = [(row.row or 0) - 1 for row in rows_about(sheet, table, header)]
    if column is None:
        return _without(sheet, rows)
    if not sheet.context.grids["headers"].rows:
        sheet = replace(sheet, rows=[list(TABLES["headers"].columns)])
    elif not sheet.context.has_headers_table:
        raise refuse("the table named headers holds something else", "Rename it first.")
    # The reader takes the apostrophe off a text such as '=x, so one that belongs there is doubled.
    values = {"table": table, "header": header if unguard(header) == header else guard(header)}
    at, top = rows[0] if rows else len(sheet.rows), header_row(sheet) or 0
    places = {name: i for i, name in column_names(sheet).items()}
    for name, text in (({} if rows else values) | {"column": column}).items():
        if name not in places:
            places[name] = max(map(len, sheet.rows))
            sheet = sheet.with_cells(top, places[name], [[name]])
        sheet = sheet.with_cells(at, places[name], [[text]])
    return _without(sheet, rows[1:])


def _without(sheet: Sheet, rows: list[int]) -> Sheet:
    for row in sorted(rows, reverse=True):
        sheet = sheet.without_rows(row, 1)
    return sheet
