"""Which file or sheet holds each table of a case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from linerplan.case.columns import squash
from linerplan.case.schema import TABLES
from linerplan.errors import InputError, Problem, refuse, suggest
from linerplan.files.containers.grid import Grid
from linerplan.files.containers.text import read_text_grid

TEXT_ENDINGS = (".csv", ".tsv", ".txt")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_EXAMPLES = Path(__file__).parents[2] / "examples"
_NOT_TABLES = ("guide", "notes", "readme", "about", "cover", "license", "licence")
_TABLE_NAMES = {
    squash(s): table.name for table in TABLES.values() for s in (table.name, *table.synonyms)
}
_FIRST_NAMES = {
    "ports", "port", "demand", "demands", "lanes", "cargodemand", "distances", "distance", "vessels",
    "vessel", "fleet", "services", "service", "settings", "setting", "parameters", "boxtypes",
    "boxtype", "portboxes", "scenarios", "scenario",
}  # fmt: skip
"""Those that the first release read. Under any other, it left a planner's own file alone."""
SCHEDULE = "schedule"
"""The source that is not a table, but may be read as calls."""
SCHEDULE_IGNORED = "a schedule by this name is ignored"
_SCHEDULE_NAMES = ("schedule", "schedules", "proforma", "timetable")
Source = Callable[[], Grid]


@dataclass(frozen=True)
class UnderLaterName:
    """A source that may be a planner's own file, since the first release ignored its name."""

    read: Source

    def __call__(self) -> Grid:
        return self.read()


def example_names() -> list[str]:
    return sorted(folder.name for folder in _EXAMPLES.iterdir() if (folder / "ports.csv").exists())


def case_path(case: str | Path) -> Path:
    """The place of a path or of `example:NAME`."""
    if not str(case).startswith("example:"):
        return Path(case).expanduser()
    name = str(case).removeprefix("example:").strip().casefold()
    if name not in example_names():
        raise refuse(f"there is no example '{name}'", suggest(name, example_names()))
    return _EXAMPLES / name


def case_name(path: Path) -> str:
    return path.resolve().name if path.is_dir() else path.stem


def table_named(name: str) -> str | None:
    return _TABLE_NAMES.get(squash(name))


def table_labelled(label: str) -> str | None:
    """The table of a file or sheet, as messages name it."""
    return table_named(_name_in(label))


def _has_later_name(label: str) -> bool:
    """Whether a file or sheet is a table only by a name that came after the first release."""
    return bool(table_labelled(label)) and squash(_name_in(label)) not in _FIRST_NAMES


def _name_in(label: str) -> str:
    file, _, sheet = label.partition(", sheet ")
    return sheet if table_named(sheet) else file.rpartition(".")[0]


def _rank(name: str) -> int:
    """A table's own name comes before its synonyms, and those in their order."""
    spellings = list(_TABLE_NAMES)
    return spellings.index(squash(name)) if table_named(name) else len(spellings)


def find_sources(path: Path, encoding: str | None, problems: list[Problem]) -> dict[str, Source]:
    if path.is_dir():
        candidates = [
            (file.stem, file.name, partial(read_one_table, file, file.stem, encoding, problems))
            for file in table_files(path)
        ]
    elif path.is_file() and path.suffix.casefold() in WORKBOOK_ENDINGS:
        from linerplan.files.containers.workbook import open_workbook

        candidates = [
            (name, f"{path.name}, sheet {name}", partial(read))
            for name, read in open_workbook(path).items()
        ]
    elif path.exists():
        remedy = "Give the folder that holds ports.csv and the other tables, or a workbook."
        raise InputError(Problem("this is not a case", remedy, str(path)))
    else:
        remedy = (
            f"Check the path, start one with 'linerplan new', or try example:{example_names()[0]}."
        )
        raise InputError(Problem("there is no such case", remedy, str(path)))
    return named_sources(candidates, problems)


def named_sources(
    candidates: Sequence[tuple[str, str, Source]], problems: list[Problem]
) -> dict[str, Source]:
    """The tables among some candidates, each with its name and its label for messages."""
    sources: dict[str, Source] = {}
    taken: dict[str, tuple[int, str]] = {}
    for name, label, read in sorted(candidates, key=lambda candidate: _rank(candidate[0])):
        table = table_named(name)
        if table in taken:
            rank, other = taken[str(table)]
            same = rank == _rank(name)
            fault = f"this and {other} are both the table {table}"
            fault += "" if same else ", so this one is ignored"
            problems.append(Problem(fault, "Remove or rename one.", label, is_error=same))
        elif table:
            sources[table] = UnderLaterName(read) if _has_later_name(label) else read
            taken[table] = _rank(name), label
        elif squash(name) in _SCHEDULE_NAMES and not {"calls", SCHEDULE} & set(sources):
            sources[SCHEDULE] = read
            remedy = "Rename it calls to plan by its rotations and times."
            problems.append(Problem(SCHEDULE_IGNORED, remedy, label, is_error=False))
        elif squash(name) not in _NOT_TABLES:
            remedy = suggest(name, TABLES)
            if "stock" in squash(name) or "inventory" in squash(name):
                remedy = "If it holds the empties on hand, rename it port_boxes."
            elif "booking" in squash(name) or "shipment" in squash(name):
                remedy = "To make demand of it, run 'linerplan import-bookings'."
            problems.append(Problem("unknown table, ignored", remedy, label, is_error=False))
    return sources


def table_files(folder: Path) -> list[Path]:
    """A workbook in the folder is a table only if it is named as one; it may well be a plan."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~")))
    except OSError as error:
        fault = f"the folder cannot be read ({error.strerror})"
        raise InputError(Problem(fault, "Check its permissions.", str(folder))) from None
    return [
        file
        for file in files
        if (ending := file.suffix.strip().casefold()) in TEXT_ENDINGS
        or (ending in WORKBOOK_ENDINGS and table_named(file.stem))
    ]


def read_one_table(file: Path, name: str, encoding: str | None, problems: list[Problem]) -> Grid:
    """A text file, or the sheet of a workbook that has the table's name or is alone."""
    if file.suffix.casefold() not in WORKBOOK_ENDINGS:
        return read_text_grid(file, encoding, problems)
    from linerplan.files.containers.workbook import open_workbook

    sheets = open_workbook(file)
    grids = [read() for sheet, read in sheets.items() if table_named(sheet) == table_named(name)]
    if table_named(name) == "calls" and not grids and SCHEDULE in sheets:
        grids = [sheets[SCHEDULE]()]  # A plan's workbook, saved as the calls of its case.
    grids = grids or [grid for read in sheets.values() if (grid := read()).rows]
    if len(grids) != 1:
        raise InputError(
            Problem(
                "it is not clear which sheet holds the table",
                f"Name one sheet '{name}'.",
                file.name,
            )
        )
    return grids[0]
