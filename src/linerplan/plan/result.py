"""What every command returns, and its form as JSON."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, ClassVar

_AS_THEY_ARE = {str, int, bool, type(None)}


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a command returns."""

    changes: tuple[str, ...] = field(default=(), metadata={"omitted": ((),)})
    """What was set or scaled in the case, in order."""
    warnings: tuple[str, ...] = field(default=(), metadata={"omitted": ((),)})
    port_names: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)
    """Ids with the names that the case gives them, for a workbook. The JSON leaves them out."""
    _to_html: ClassVar[Callable[["Result"], str]]
    """Set by the package's `__init__`, since the report lies above this module."""

    def to_dict(self) -> dict[str, Any]:
        """The result as it is written to JSON. Fields hidden from `repr` are left out."""
        data: dict[str, Any] = _plain(self)
        return data

    def _repr_html_(self) -> str:
        """How Jupyter shows it."""
        return Result._to_html(self)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if value is None or isinstance(value, str | int) or not is_dataclass(value):
        return value
    kind: type = type(value)
    return {
        name: item if type(item) in _AS_THEY_ARE else _plain(item)
        for name, omitted in _keys(kind)
        if (item := getattr(value, name)) not in omitted
    }


@cache
def _keys(kind: type) -> list[tuple[str, tuple[object, ...]]]:
    """Each key, with the values at which the JSON leaves it out."""
    inherited_last = sorted(fields(kind), key=lambda f: f.name in ("changes", "warnings"))
    return [(f.name, f.metadata.get("omitted", ())) for f in inherited_last if f.repr]


def optional() -> Any:
    """A key that the JSON leaves out when it has no value."""
    return field(default=None, metadata={"omitted": (None,)})
