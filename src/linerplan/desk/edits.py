"""The edits that the page can make. A case at the desk is its original and a list of these."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, NonNegativeInt, PositiveInt, TypeAdapter

import linerplan
from linerplan.desk.templates import with_blank_table
from linerplan.errors import refuse

_Count = Annotated[PositiveInt, Field(le=1_048_576)]


class Put(BaseModel):
    action: Literal["put"]
    sheet: NonNegativeInt
    row: NonNegativeInt
    column: NonNegativeInt
    cells: list[list[str]]


class Reshape(BaseModel):
    action: Literal["insert_rows", "delete_rows", "delete_columns"]
    sheet: NonNegativeInt
    at: NonNegativeInt
    count: _Count


class Rename(BaseModel):
    action: Literal["rename"]
    sheet: NonNegativeInt
    name: str


class AddTable(BaseModel):
    action: Literal["add_table"]
    table: str
    usual_columns: bool = False
    """Otherwise it has only those that it needs, as in the edits that earlier desks have kept."""


class DeleteTable(BaseModel):
    action: Literal["delete_table"]
    sheet: NonNegativeInt


class SetMeaning(BaseModel):
    action: Literal["set_meaning"]
    table: str
    header: str
    column: str | None


Edit = Annotated[
    Put | Reshape | Rename | AddTable | DeleteTable | SetMeaning, Field(discriminator="action")
]
EDITS = TypeAdapter(list[Edit])


def edited(book: linerplan.Sheets, edit: Edit) -> linerplan.Sheets:
    if isinstance(edit, AddTable):
        add = with_blank_table if edit.usual_columns else linerplan.Sheets.with_table
        return add(book, edit.table)
    if isinstance(edit, SetMeaning):
        return book.with_meaning(edit.table, edit.header, edit.column)
    if edit.sheet >= len(book.sheets):
        raise refuse("there is no such table", "Reload the page.")
    if isinstance(edit, DeleteTable):
        return book.without_sheet(edit.sheet)
    if isinstance(edit, Rename):
        return book.renamed(edit.sheet, edit.name)
    sheet = book.sheets[edit.sheet]
    if isinstance(edit, Put):
        return book.with_sheet(edit.sheet, sheet.with_cells(edit.row, edit.column, edit.cells))
    reshaped = {
        "insert_rows": sheet.with_new_rows,
        "delete_rows": sheet.without_rows,
        "delete_columns": sheet.without_columns,
    }[edit.action]
    return book.with_sheet(edit.sheet, reshaped(edit.at, edit.count))
