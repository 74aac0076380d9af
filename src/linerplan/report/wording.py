"""A result's tables in a planner's words: headers with units, ports by name, and no codes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from linerplan.case.columns import fold
from linerplan.files.output.atomic import Value
from linerplan.plan.result import Result
from linerplan.report.registry import presentation_of
from linerplan.report.tables import Column, Table
from linerplan.sea.gazetteer import by_code

_ARROW = " > "


@dataclass(frozen=True)
class Wording:
    units: Mapping[str, str]
    """What stands for each of `{currency}` and the like."""
    names: Mapping[str, str] = field(default_factory=dict)
    """By id, of the ports that have one."""

    def filled(self, text: str) -> str:
        return re.sub(r"\{(\w+)\}", lambda found: self.units.get(found[1], found[0]), text)

    def header(self, column: Column, before_unit: str = " ") -> str:
        title = column.title or column.heading
        return f"{title}{before_unit}({self.filled(column.unit)})" if column.unit else title

    def headers(self, table: Table, before_unit: str = " ") -> list[str]:
        corner, *others = table.columns
        if table.is_matrix:
            return [
                self.header(corner, before_unit),
                *(self.port(column.name) for column in others),
            ]
        return [self.header(column, before_unit) for column in table.columns]

    def cells(self, column: Column, values: Sequence[Value]) -> Sequence[Value]:
        """Cells repeat heavily, so each distinct one is worded once."""
        if not (word := self._worder(column)):
            return values
        worded: dict[Value, Value] = {x: word(x) for x in set(values) if isinstance(x, str)}
        return [worded.get(value, value) for value in values]

    def table(self, table: Table) -> Table:
        """With full headers for labels, each with its unit on a second line."""
        cells = [self.cells(column, table.values(at)) for at, column in enumerate(table.columns)]
        columns = zip(table.columns, self.headers(table, "\n"), strict=True)
        return replace(
            table,
            columns=[replace(column, label=header) for column, header in columns],
            rows=list(zip(*cells, strict=True)),
            note=self.note(table),
        )

    def note(self, table: Table) -> str:
        """It explains a column by its short heading, as in `Needs: ...`, and here by its title."""
        note = table.note
        for column in (column for column in table.columns if column.title):
            start = rf"(?:^|(?<=\. )){re.escape(column.heading)}:"
            note = f"{column.title}:".join(re.split(start, note))
        return note

    def _worder(self, column: Column) -> Callable[[str], str] | None:
        if words := column.words:
            return lambda code: self.filled(words(code))
        if not (column.holds and self.names):
            return None
        return self.port if column.holds == "port" else self.text

    def port(self, port: str) -> str:
        """Its name, with its id where the name could mean another port."""
        name = self.names.get(port)
        return f"{name} ({port})" if name and self._spellings[fold(name)] > 1 else name or port

    @cached_property
    def _spellings(self) -> Counter[str]:
        return Counter(x for pair in self.names.items() for x in set(map(fold, pair)))

    def text(self, text: str) -> str:
        """With its ports by name."""
        return self._ids.sub(lambda found: self.port(found[0]), text) if self.names else text

    @cached_property
    def _ids(self) -> re.Pattern[str]:
        """An id such as `1` or `A` may as well be a figure or a word, unless it is beside an arrow."""

        def any_of(ids: Iterable[str]) -> str:
            return f"(?:{'|'.join(map(re.escape, sorted(ids, key=len, reverse=True))) or '(?!)'})"

        codes = {port for port in self.names if len(port) > 3 and port.isupper()}
        others = any_of(self.names.keys() - codes)
        word = f"{any_of(codes)}|{others}(?={_ARROW})|(?<={_ARROW}){others}"
        return re.compile(rf"(?<![^ (=])(?:{word})(?=$|[ ;)]|[,:.](?: |$))")


def wording_of(result: Result) -> Wording:
    """A case with no types of box counts its boxes in its unit, such as TEU."""
    presentation = presentation_of(result)
    plans = presentation.plans(result)
    slots = plans[0].unit if plans else getattr(result, "unit", "slots")
    has_types = any(x.box_type for plan in plans for port in plan.ports for x in port.boxes)
    units = {
        "currency": getattr(result, "currency", ""),
        "slots": slots,
        "boxes": "boxes" if has_types else slots,
        "box": "box" if has_types else slots,
    }
    names = {
        port: known.names[0] for port in presentation.ports(result) if (known := by_code(port))
    }
    names |= dict(result.port_names)
    names |= {x.port: x.name for plan in plans for x in plan.ports if x.name}
    return Wording(units, {port: name for port, name in names.items() if name != port})
