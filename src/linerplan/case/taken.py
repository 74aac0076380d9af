"""In words, what the headers of a file were taken to be."""

from collections.abc import Sequence

from linerplan.case.schema import TakenHeader


def headers_text(taken: Sequence[TakenHeader]) -> str:
    known = ", ".join(
        x.text
        if x.text == x.column
        else f"'{x.text}' is {x.column}{f' of {x.box_type}' * bool(x.box_type)}"
        for x in taken
        if x.column
    )
    others = ", ".join(f"'{x.text}'" for x in taken if not x.column)
    return known + (others and f"; passed over: {others}")
