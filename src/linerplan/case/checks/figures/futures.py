"""The values that scenarios set, against the usual range of the column that each sets."""

from collections.abc import Iterator
from dataclasses import replace

from linerplan.case.checks.figures.doubt import Doubt
from linerplan.case.checks.figures.ranges import ColumnFigures, strays
from linerplan.case.checks.figures.scale import scale_of
from linerplan.case.columns import Column
from linerplan.case.schema import Case, Change
from linerplan.case.targets import parse_target
from linerplan.errors import InputError


def unusual_scenario_values(case: Case) -> Iterator[Doubt]:
    setting: dict[Column, list[Change]] = {}
    for row in case.scenarios:
        if row.target and row.value:
            try:
                setting.setdefault(parse_target(row.target).column, []).append(row)
            except InputError:
                continue  # A faulty target has an error of its own.
    for column, rows in setting.items():
        if column.usual and (scale := scale_of(column, case.settings)):
            # A row of scenarios has no volume to share a total among.
            usual = replace(
                column.usual, slips=tuple(x for x in column.usual.slips if not x.shared_by)
            )
            value = replace(column, name="value", required=True)
            yield from strays(ColumnFigures("scenarios", value, usual, scale, rows))
