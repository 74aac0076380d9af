"""What a sweep set at one of its points, as its tables and its charts both say it."""

from linerplan.case.targets import parse_target
from linerplan.files.output.atomic import Value
from linerplan.report.tables import Column
from linerplan.studies.results import Point

_LONGEST_MEANING = 16  # Letters. A longer one would crowd a chart's axis.


def setting_of(point: Point) -> list[Value]:
    def labelled(target: str, value: str | float | bool | None) -> Value:
        if value in (None, ""):
            meaning = parse_target(target).column.if_blank
            return f"blank ({meaning})" if len(meaning) <= _LONGEST_MEANING else "blank"
        return str(value) if isinstance(value, bool) else value

    return [labelled(target, value) for target, value in point.values.items()]


def setting_texts(point: Point) -> list[str]:
    return [Column("", "exact").show(value) for value in setting_of(point)]


def setting_text(point: Point) -> str:
    return ", ".join(setting_texts(point))
