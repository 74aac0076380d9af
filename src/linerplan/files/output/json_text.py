"""Indented JSON, several times as fast as `json.dumps` writes it, and the same to the byte.

With an indent, `json.dumps` goes value by value in Python. Here the values under each key of a
table go to its compiled encoder together.
"""

import json
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

Shape = tuple[Any, ...] | type
"""The keys of a dictionary, or the type of anything else."""
_SCALARS = {str, int, float, bool, type(None)}


def json_text(data: Any, *, ensure_ascii: bool) -> str:
    """As `json.dumps` with `indent=1` and `allow_nan=False`."""
    # JSON escapes the line breaks in a text, so a bare one can only separate values.
    encoder = json.JSONEncoder(ensure_ascii=ensure_ascii, allow_nan=False, separators=("\n", ""))
    return _texts([data], "\n", encoder)[0]


def _texts(values: Sequence[Any], margin: str, encoder: json.JSONEncoder) -> list[str]:
    """The text of each value. All stand at one depth, where a new line begins with `margin`."""
    if set(map(type, values)) <= _SCALARS:
        return encoder.encode(values)[1:-1].split("\n") if values else []
    shapes = [tuple(value) if type(value) is dict else type(value) for value in values]
    alike: dict[Shape, list[Any]] = {}
    for shape, value in zip(shapes, values, strict=True):
        alike.setdefault(shape, []).append(value)
    texts = {shape: iter(_alike(shape, group, margin, encoder)) for shape, group in alike.items()}
    return [next(texts[shape]) for shape in shapes]


def _alike(shape: Shape, values: list[Any], margin: str, encoder: json.JSONEncoder) -> list[str]:
    """As `_texts`, for values of one shape."""
    if shape in _SCALARS:
        return _texts(values, margin, encoder)
    if shape is list:
        items = iter(_texts(list(chain.from_iterable(values)), margin + " ", encoder))
        return [_enclosed("[]", islice(items, len(value)), margin) for value in values]
    if isinstance(shape, tuple) and set(map(type, shape)) == {str}:
        keys = (key.replace("%", "%%") for key in _texts(shape, margin, encoder))
        form = _enclosed("{}", (f"{key}: %s" for key in keys), margin)
        columns = zip(*map(dict.values, values), strict=True)
        cells = (_texts(column, margin + " ", encoder) for column in columns)
        return [form % row for row in zip(*cells, strict=True)]
    one_by_one = json.JSONEncoder(ensure_ascii=encoder.ensure_ascii, allow_nan=False, indent=1)
    return [one_by_one.encode(value).replace("\n", margin) for value in values]


def _enclosed(brackets: str, items: Iterable[str], margin: str) -> str:
    inner = f",{margin} ".join(items)
    return f"{brackets[0]}{margin} {inner}{margin}{brackets[1]}" if inner else brackets
