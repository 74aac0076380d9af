"""One currency and one size of slot for the whole case, whichever header or cell names them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from linerplan.case.box_codes import box_length, feet_of_a_slot, type_named
from linerplan.case.columns import Column
from linerplan.case.schema import SETTINGS, TABLES, BoxType, Case
from linerplan.errors import Problem, figure, listing
from linerplan.files.values.box_sizes import fill_slots
from linerplan.files.values.units import SHARED_SIGNS, Unit, declared

_TEU = {"TEU": 1.0, "FFE": 2.0}


@dataclass(frozen=True)
class Statement:
    """A place that names a column's unit."""

    unit: Unit
    column: Column
    file: str
    row: int | None
    box_types: frozenset[str | None] = frozenset({None})
    """Those of the rows that it covers."""
    firm: bool = True
    """A title or a cell's format may be left over from other figures, so it only earns a warning."""
    is_hint: bool = False
    """Whether it is a title or a format. A column that decides nothing is not firm either."""
    rows: frozenset[int] = frozenset()
    """Those that name it themselves. Empty where it is said of the whole column."""

    def __str__(self) -> str:
        return f"{self.column.name} in {self.file}"

    def problem(self, fault: str, remedy: str, *, is_error: bool = True) -> Problem:
        return Problem(fault, remedy, self.file, self.row, self.column.name, is_error and self.firm)

    @property
    def is_setting(self) -> bool:
        """Whether it is the setting `unit` or `currency` itself."""
        return not self.column.numeric

    @property
    def size(self) -> str | None:
        """TEU, FFE, boxes or slots. In `TEU containers`, the more exact word counts."""
        named = self.unit.names("box")
        return next((name for name in (*_TEU, "boxes", "slots") if name in named), None)

    @property
    def counts_slots(self) -> bool:
        measure, divisors = declared(self.column)
        return self.is_setting or "slots" in (measure.name, *(t.name for t in divisors.values()))


def agree(case: Case, statements: Sequence[Statement]) -> tuple[Case, list[Problem]]:
    """The case with the currency and unit that its tables name, and the places that differ.

    Once the unit is known, so are the slots of the box types that leave them blank.
    """
    ordered = sorted(statements, key=lambda s: (not s.is_setting, not s.firm))
    problems: list[Problem] = []
    sized = [s for s in ordered if s.size]
    settings = replace(
        case.settings,
        currency=_currency(case, ordered, problems),
        unit=_slot(fill_slots(case, None)[0], sized, problems),
    )
    in_boxes = any(s.counts_slots and s.size == "boxes" for s in sized)
    feet = None if in_boxes else feet_of_a_slot(settings.unit)
    case, doubts = fill_slots(replace(case, settings=settings), feet)
    return case, [*problems, *doubts]


def _currency(case: Case, statements: list[Statement], problems: list[Problem]) -> str:
    named = [(s, name) for s in statements for name in _currencies(s)]
    firm = [(s, name) for s, name in named if s.firm]
    first, chosen = firm[0] if firm else (None, case.settings.currency)
    possible = SHARED_SIGNS.get(chosen, (chosen,))
    for statement, name in named:
        if not (common := tuple(c for c in possible if c in SHARED_SIGNS.get(name, (name,)))):
            other = first if first and not first.is_setting else "the setting currency"
            fault = f"'{statement.unit.text}' is in {name}, but {other} is in {chosen}"
            remedy = "Convert all money to one currency, and name it in the setting currency."
            problems.append(statement.problem(fault, remedy))
        elif statement.firm and common != possible:
            first, chosen, possible = statement, name, common
    if not first or any(s.column.name == "currency" for s in statements):
        return case.settings.currency
    if possible[0] != case.settings.currency and not problems:
        with_unit = {(s.file, s.column.name) for s, _ in firm}
        if bare := [name for file, name in money_columns(case) if (file, name) not in with_unit]:
            fault = f"this is in {possible[0]}, so {listing(bare)} must be too"
            remedy = f"If so, set currency to {possible[0]}. If not, convert to one currency."
            problems.append(first.problem(fault, remedy, is_error=False))
    return possible[0]


def _currencies(statement: Statement) -> list[str]:
    unit = statement.unit
    if statement.column.name == "currency" and (unit.names("scale") or not unit.names("money")):
        return [unit.text]  # Such as kUSD, which no plain currency agrees with.
    return [name for name in unit.names("money") if name]


def money_columns(case: Case) -> Iterator[tuple[str, str]]:
    """The file and name of each column that holds money."""
    for table, file in case.sources.items():
        is_settings = table == "settings"
        rows = (case.settings,) if is_settings else getattr(case, table)
        for name, column in (SETTINGS if is_settings else TABLES[table].columns).items():
            if column.unit == "money" and any(getattr(row, name) for row in rows):
                yield file, name


def _slot(case: Case, statements: list[Statement], problems: list[Problem]) -> str:
    sized = [s for s in statements if s.firm and s.size in _TEU]
    # Where nothing says what a slot is, either size will do that fits every statement.
    anchor = next((s for s in sized if s.counts_slots or not case.box_types), None)
    options = [str(anchor.size)] if anchor else list(_TEU)
    misfits = {slot: list(_misfits(case, statements, slot, anchor)) for slot in options}
    slot = next((s for s in options if not any(p.is_error for p in misfits[s])), options[0])
    problems += misfits[slot]
    if not sized or any(s.column.name == "unit" for s in statements) or case.settings.unit != "TEU":
        return case.settings.unit
    if slot == "FFE" and not any(p.is_error for p in problems):
        with_unit = {s.column.name for s in sized}
        needed = ("volume", "capacity") if case.vessels else ("volume",)
        if not case.box_types and (bare := [name for name in needed if name not in with_unit]):
            fault = f"this is in FFE, so {' and '.join(bare)} must be too"
            remedy = "If so, set unit to FFE. If not, convert: one FFE is two TEU."
            problems.append(sized[0].problem(fault, remedy, is_error=False))
    return slot


def _misfits(
    case: Case, statements: list[Statement], slot: str, anchor: Statement | None
) -> Iterator[Problem]:
    other = "the setting unit" if not anchor or anchor.is_setting else anchor
    for statement in statements:
        size, text = statement.size, statement.unit.text
        if statement.counts_slots or not case.box_types:
            if size in _TEU and size != slot:
                fault = f"'{text}' counts {size}, but {other} counts {slot}"
                remedy = (
                    "Convert to one of them: one FFE is two TEU. Or count boxes, and give each "
                    "type its slots in box_types."
                )
                yield statement.problem(fault, remedy)
            elif size == "boxes" and not statement.is_setting:
                yield from _boxes_of_no_size(case, statement, anchor)
        elif size != "boxes":
            for kind in _covered(case, statement):
                teu = _box_teu(kind, slot)
                if teu != _TEU.get(str(size), _TEU[slot]):
                    fault = (
                        f"'{text}' counts {size}, but with box types {statement.column.name} goes "
                        f"by the box, and a {kind.box_type} box is {figure(teu)} TEU"
                    )
                    problem = statement.problem(fault, "Give it by the box, and correct the unit.")
                    yield (
                        replace(problem, is_error=True)
                        if _is_mixed_stock(case, statement)
                        else problem
                    )
                    break


def _is_mixed_stock(case: Case, statement: Statement) -> bool:
    """Whether a plan would start from a stock in TEU that does not say which boxes it holds."""
    if statement.is_hint or statement.column.name != "stock" or not case.is_for_equipment:
        return False
    typed = {(x.port, x.box_type) for x in case.port_boxes if x.stock is not None}
    shared = [x for x in case.port_boxes if not x.box_type]
    rows = case.ports if statement.file == case.sources.get("ports") else shared
    return any(x.stock and (x.port, k.box_type) not in typed for x in rows for k in case.box_types)


def _boxes_of_no_size(
    case: Case, statement: Statement, anchor: Statement | None
) -> Iterator[Problem]:
    counts = f"'{statement.unit.text}' counts boxes"
    if len({kind.slots for kind in case.box_types} - {1}) and statement.column.unit == "slots":
        yield statement.problem(f"{counts}, but they differ in size", "Give it in slots.")
    elif anchor and not anchor.is_setting and not case.box_types:
        fault = (
            f"{counts} and {anchor} counts {anchor.size}, so each box is taken as one {anchor.size}"
        )
        remedy = "If they are of other sizes, give each type its slots in box_types."
        yield statement.problem(fault, remedy, is_error=False)


def _covered(case: Case, statement: Statement) -> list[BoxType]:
    """A lane that names no type is of the first. Any other such row holds for all."""
    listed = [kind.box_type for kind in case.box_types]
    names = {name and (type_named(name, listed) or name).casefold() for name in statement.box_types}
    if None in names and statement.file != case.sources.get("demand"):
        return list(case.box_types)
    return [
        kind
        for i, kind in enumerate(case.box_types)
        if kind.box_type.casefold() in names or (i == 0 and None in names)
    ]


def _box_teu(kind: BoxType, slot: str) -> float:
    """A 40 ft high cube is one FFE on a rate sheet, even if it takes 2.25 slots on board."""
    length = box_length(kind.box_type)
    return kind.slots * _TEU[slot] if length is None else (2.0 if length == 45 else length / 20)
