"""Rows that stand in a table and are no part of it: totals, footnotes and section headings."""

import math
import re
from collections.abc import Mapping, Sequence

from linerplan.case.columns import fold
from linerplan.errors import Problem, likewise
from linerplan.files.containers.grid import Broken, Cell, Line, cell_at
from linerplan.files.tables.headers import is_figure

_TOTAL = r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totaal|totale)"
_TOTAL_LABEL = re.compile(
    rf"({_TOTAL}|zwischensumme|sous-total|average)\b.*|.+\b(sub[ -]?)?totals?:?|.*[合总總小][计計]:?"
)
_NOTE_LABEL = re.compile(
    r"((data )?sources?|(foot)?notes?( \d+)?|n\.?b\.?|remarks?|quelle|资料来源|来源|备注|注)\s*[:：].*",
    re.DOTALL,
)
_NOTE_MARK = re.compile(r"([*†‡#¹²³©]|\(?\d\)|\[\d\])\S*\s.*|.*:(\s.*)?|(foot)?notes", re.DOTALL)
_WORDS_OF_A_SENTENCE = 8


def is_total(cell: Cell, ports: Mapping[str, str]) -> bool:
    return (
        isinstance(cell, str)
        and bool(_TOTAL_LABEL.fullmatch(cell.casefold()))
        and fold(cell) not in ports
    )


def is_note(cells: list[Cell], ports: Mapping[str, str], *, name_suffices: bool) -> bool:
    """Where a name alone makes a row, as in ports, a note must look like one."""
    first = next(cell for cell in cells if cell != "")
    if not isinstance(first, str) or fold(first) in ports:
        return False
    if _NOTE_LABEL.fullmatch(first.casefold()):
        return True
    if len(cells) - cells.count("") > 1:
        return False
    marked = _NOTE_MARK.fullmatch(first.casefold()) or len(first.split()) >= _WORDS_OF_A_SENTENCE
    return bool(marked) or not (name_suffices or is_figure(first))


def split_totals_and_notes(
    body: list[Line], keys: Sequence[int], words: Sequence[int], ports: Mapping[str, str],
    *, name_suffices: bool,
) -> tuple[list[Line], list[Line], list[Line]]:  # fmt: skip
    """The rows of data, the totals and the notes.

    `keys` are the columns that name a row, and `words` the others that a total would leave blank.
    """
    kept, totals, notes = list[Line](), list[Line](), list[Line]()
    section, ids = 0, set(ports.values())
    for line in body:
        cells = line[1]
        if keys and ids.issuperset(cell_at(cells, i) for i in keys):  # Most rows, and quickly.
            kept.append(line)
            continue
        named = [cell for i in keys if (cell := cell_at(cells, i)) != ""]
        labelled = any(is_total(cell, ports) for cell in named or cells[: max(keys, default=0) + 2])
        # A service may be called Total Express, but then it has a rotation.
        wordless = labelled and all(
            cell_at(cells, i) == "" or _rough(cells[i]) or is_total(cells[i], ports) for i in words
        )
        if wordless or (
            not named
            and (_adds_up(cells, kept[section:]) or (line is body[-1] and _adds_up(cells, kept)))
        ):
            totals.append(line)
            section = len(kept)
        elif is_note(cells, ports, name_suffices=name_suffices and bool(named)):
            notes.append(line)
        else:
            kept.append(line)
            section = section if named else len(kept)
    return kept, totals, notes


def _adds_up(cells: list[Cell], above: list[Line]) -> bool:
    return len(above) > 1 and all(
        (total := sum(_rough(cell_at(row, i)) for _, row in above))
        and math.isclose(_rough(cell), total)
        for i, cell in enumerate(cells)
        if cell != ""
    )


def _rough(cell: Cell) -> float:
    try:
        return 0.0 if isinstance(cell, Broken) else float(cell)
    except ValueError:
        return 0.0


def text_of(cells: list[Cell]) -> str:
    return ", ".join(dict.fromkeys(cell for cell in cells if cell and isinstance(cell, str)))


def passed_over(lines: list[Line], what: str, label: str) -> list[Problem]:
    """One warning for all the rows of a kind."""
    if not lines:
        return []
    (row, cells), *others = lines
    fault = f"'{text_of(cells)[:60] or 'the row'}' is taken for {what} and passed over"
    fault += likewise(row for row, _ in others)
    return [Problem(fault, "If it is data, rename or complete it.", label, row, is_error=False)]
