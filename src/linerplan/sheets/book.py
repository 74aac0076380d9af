"""All the sheets of a case."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from pathlib import Path, PurePath
from typing import NamedTuple

from linerplan.case.schema import SETTINGS, TABLES
from linerplan.errors import InputError, Problem, refuse, suggest
from linerplan.files.containers.sources import (
    case_name,
    case_path,
    find_sources,
    named_sources,
    table_files,
    table_named,
)
from linerplan.files.containers.text import read_bytes
from linerplan.files.output.atomic import write_file, write_folder
from linerplan.files.tables.header_rows import HEADER_WITHIN
from linerplan.files.tables.meanings import columns_to_mean
from linerplan.sheets import added, headings, meanings
from linerplan.sheets.context import CONTEXT_TABLES, Context
from linerplan.sheets.read import sheets_in
from linerplan.sheets.sheet import Sheet
from linerplan.sheets.write import text_bytes, workbook_bytes, workbook_name

Place = tuple[int | None, int | None, int | None]
"""A sheet, a row and a column, from 0."""


@dataclass(frozen=True, kw_only=True)
class Guide:
    """What a sheet's cells mean, for someone who edits them."""

    meaning: str
    header_row: int | None
    columns: dict[int, str]
    """By position, the explanation of each known column."""
    rows: dict[int, str]
    """The same for each setting."""
    unused: dict[str, str]
    """The columns or settings that could be added."""
    headers: dict[int, meanings.HeaderChoice] = field(default_factory=dict)
    """By position, what each header of a list is taken to be."""
    choices: dict[str, str] = field(default_factory=dict)
    """What a header can be said to mean, each with its explanation."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Sheets:
    """A case as it was typed, with its titles, units and mistakes. An edit gives a new one."""

    name: str
    is_folder: bool
    sheets: tuple[Sheet, ...]
    originals: Mapping[str, bytes]
    """The files that no edit has touched, which are saved byte for byte."""

    def __post_init__(self) -> None:
        context = _context_of(self.sheets, self.is_folder)
        object.__setattr__(self, "sheets", tuple(x.in_context(context) for x in self.sheets))

    def __repr__(self) -> str:
        return f"<Sheets {self.name}: {', '.join(map(self.title, self.sheets))}>"

    def title(self, sheet: Sheet) -> str:
        if not self.is_folder:
            return sheet.name or ""
        is_alone = sum(other.file == sheet.file for other in self.sheets) == 1
        return PurePath(sheet.file).stem + ("" if is_alone else f": {sheet.name}")

    @property
    def missing_tables(self) -> dict[str, str]:
        """The tables that could be added, each with what it is for."""
        present = {sheet.table for sheet in self.sheets}
        return {name: table.meaning for name, table in TABLES.items() if name not in present}

    def guide(self, at: int) -> Guide:
        sheet = self.sheets[at]
        known = columns_to_mean(sheet.table) if sheet.table else {}
        names, settings = headings.column_names(sheet), headings.setting_cells(sheet)
        own = TABLES[sheet.table].columns if sheet.table else {}
        offered, used = (SETTINGS, settings) if sheet.table == "settings" else (own, names.values())
        return Guide(
            meaning=TABLES[sheet.table].meaning if sheet.table else "",
            header_row=headings.header_row(sheet),
            columns={i: headings.explanation(known[name]) for i, name in names.items()},
            rows={row: headings.explanation(SETTINGS[name]) for name, (row, _) in settings.items()},
            unused={n: headings.explanation(c) for n, c in offered.items() if n not in used},
            headers=meanings.header_choices(sheet),
            choices=meanings.possible_meanings(sheet),
        )

    def with_sheet(self, at: int, sheet: Sheet) -> "Sheets":
        sheets = (*self.sheets[:at], sheet, *self.sheets[at + 1 :])
        originals = {name: data for name, data in self.originals.items() if name != sheet.file}
        return replace(self, sheets=sheets, originals=originals)

    def with_table(self, table: str) -> "Sheets":
        """With one more sheet, which has the table's required and key columns, and no rows."""
        if table not in self.missing_tables:
            raise refuse(f"'{table}' is not a table to add", suggest(table, self.missing_tables))
        columns = TABLES[table].columns.values()
        wanted = (*TABLES[table].key, "value", "column")
        header = [c.name for c in columns if c.required or c.name in wanted]
        if self.is_folder:
            sheet = Sheet(file=f"{table}.csv", table=table, rows=[header], delimiter=",")
        else:
            sheet = Sheet(file=self.sheets[0].file, name=table, table=table, rows=[header])
        return self.with_sheet(len(self.sheets), sheet)

    def without_sheet(self, at: int) -> "Sheets":
        if len(self.sheets) == 1:
            raise refuse("a case needs a table", "Add another before deleting this one.")
        changed = self.with_sheet(at, self.sheets[at])
        return replace(changed, sheets=(*self.sheets[:at], *self.sheets[at + 1 :]))

    def with_files(
        self, files: Mapping[Path, str | None], *, encoding: str | None = None
    ) -> "Added":
        """With each file as a table, in place of any that is there. With None, its names decide."""
        book, sources, doubts = self, dict[str, str](), list[Problem]()
        for file, wanted in files.items():
            for sheet in added.tables_in(Path(file), wanted, encoding, doubts):
                table = sheet.table or ""
                source = sheet.file + (f", sheet {sheet.name}" if sheet.name else "")
                if table in sources:
                    fault = f"{sources[table]} and {source} are both the table {table}"
                    raise refuse(fault, "Leave one out, or make it another table.")
                book, sources[table] = book._with_only(sheet), source
        return Added(book, sources, [str(doubt) for doubt in doubts])

    def _with_only(self, sheet: Sheet) -> "Sheets":
        """With this sheet as the only one of its table. In a folder, whole files give way."""
        old = [other for other in self.sheets if other.table == sheet.table]
        if self.is_folder:
            sheet, files = added.as_file(sheet), {other.file for other in old}
            old = [other for other in self.sheets if other.file in files]
        else:
            sheet, files = added.as_sheet_of(self.sheets[0].file, sheet), {self.sheets[0].file}
        sheets = [other for other in self.sheets if other not in old]
        sheets.insert(self.sheets.index(old[0]) if old else len(sheets), sheet)
        originals = {name: data for name, data in self.originals.items() if name not in files}
        return replace(self, sheets=tuple(sheets), originals=originals)

    def with_meaning(self, table: str, header: str, column: str | None) -> "Sheets":
        """With the row of `headers` that says what a header of a table means.

        A blank `column` passes the header over, and None takes the row away.
        """
        tables = [name for name in TABLES if name != "headers"]
        if table not in tables:
            raise refuse(
                f"'{table}' is not a table with headers to explain", suggest(table, tables)
            )
        if column is None and not meanings.rows_about(self.sheets[0], table, header):
            return self
        book = self.with_table("headers") if "headers" in self.missing_tables else self
        at = [sheet.table for sheet in book.sheets].index("headers")
        book = book.with_sheet(at, meanings.with_row(book.sheets[at], table, header, column))
        if column is not None and not meanings.rows_about(book.sheets[at], table, header):
            raise refuse(f"the table headers cannot list '{header}'", "Retype the header itself.")
        return book

    def renamed(self, at: int, name: str) -> "Sheets":
        """With another name for a sheet or, in a folder, for its file."""
        old, name = self.sheets[at], name.strip()
        if not name or not all(c.isalnum() or c in " _-()" for c in name) or len(name) > 31:
            raise refuse(
                f"'{name}' cannot name a table", "Use up to 31 letters, digits and spaces."
            )
        others = (self.title(sheet).casefold() for sheet in self.sheets if sheet is not old)
        if name.casefold() in others:
            raise refuse(f"there is a table '{name}' already", "Choose another name.")
        if not self.is_folder:
            return self.with_sheet(at, replace(old, name=name, table=table_named(name)))
        file = name + PurePath(old.file).suffix
        sheets = tuple(
            replace(sheet, file=file, table=table_named(name)) if sheet.file == old.file else sheet
            for sheet in self.sheets
        )
        originals = {file if n == old.file else n: data for n, data in self.originals.items()}
        return replace(self, sheets=sheets, originals=originals)

    def _saved_name(self, sheet: Sheet) -> str:
        """An edited workbook of any format becomes .xlsx."""
        is_same = sheet.name is None or sheet.file in self.originals
        return sheet.file if is_same else f"{PurePath(sheet.file).stem}.xlsx"

    def files(self) -> dict[str, bytes]:
        """The content of each file, by its name."""
        return dict(self._files)

    @cached_property
    def _files(self) -> dict[str, bytes]:
        files = dict(self.originals)
        for sheet in self.sheets:
            if (name := self._saved_name(sheet)) in files:
                continue
            together = [other for other in self.sheets if other.file == sheet.file]
            files[name] = text_bytes(sheet) if sheet.name is None else workbook_bytes(together)
        return files

    def save(self, folder: str | Path) -> Path:
        """Write the case into a folder, under its own name, and return its path."""
        name = self.name if self.is_folder else self._saved_name(self.sheets[0])
        if (path := Path(folder).expanduser() / name).exists():
            raise InputError(Problem("it already exists", "Choose another folder.", str(path)))
        if self.is_folder:
            write_folder(path, self.files())
        else:
            write_file(path, self.files()[name])
        return path

    def places(self, problems: Iterable[Problem]) -> list[Place]:
        """Where each problem of the saved case stands."""
        labels: dict[str | None, int] = {}
        for at, sheet in enumerate(self.sheets):
            file, name = self._saved_name(sheet), sheet.name
            if name is not None and sheet.file not in self.originals:
                name = workbook_name(name, sum(s.file == sheet.file for s in self.sheets[:at]))
            labels[file if name is None else f"{file}, sheet {name}"] = at
            labels.setdefault(sheet.table or "", at)
        finder = cache(lambda at: headings.Finder(self.sheets[at]))
        return [
            (at, *finder(at).place(problem)) if (at := labels.get(problem.file, -1)) >= 0
            else (None, None, None)
            for problem in problems
        ]  # fmt: skip


class Added(NamedTuple):
    book: Sheets
    sources: dict[str, str]
    """By table, the file or sheet that it came from."""
    warnings: list[str]
    """Such as an encoding that was guessed, which the saved case will no longer show."""


def _context_of(sheets: Sequence[Sheet], is_folder: bool) -> Context:
    """One that a sheet has already is kept if it still holds, so that it is not read again."""
    candidates = [
        (
            PurePath(sheet.file).stem if is_folder else sheet.name or "",
            sheet.file,
            partial(sheet.grid, TABLES[sheet.table].most_rows + HEADER_WITHIN),
        )
        for sheet in sheets
        if sheet.table in CONTEXT_TABLES
    ]
    grids = {table: read() for table, read in named_sources(candidates, []).items()}
    return next((x.context for x in sheets if x.context.grids == grids), Context(grids))


def open_sheets(case: str | Path, encoding: str | None) -> Sheets:
    path = case_path(case)
    find_sources(path, encoding, [])  # It refuses what is no case at all.
    files = table_files(path) if path.is_dir() else [path]
    sheets = [s for file in files for s in sheets_in(file, encoding, [], in_folder=path.is_dir())]
    if not sheets:
        remedy = "Give a workbook, or ports.csv and demand.csv."
        raise InputError(Problem("there are no tables here", remedy, path.name))
    if path.is_dir():
        order = {name: place for place, name in enumerate(TABLES)}
        sheets.sort(key=lambda sheet: order.get(table_named(PurePath(sheet.file).stem) or "", 99))
    return Sheets(
        name=case_name(path),
        is_folder=path.is_dir(),
        sheets=tuple(sheets),
        originals={file.name: read_bytes(file) for file in files},
    )
