"""Fit text and tables to a width, in a terminal's letters or a sheet's pixels."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from linerplan.errors import printable
from linerplan.files.output.atomic import Value
from linerplan.report.tables import Column, Table

# In letters, the room that a column of names should have, and the least that it can do with.
_EASY_ROOM, _LEAST_ROOM = 16, 12
_PROSE = 1.6
"""How much more room a rotation or a path gets."""
HEADING_LINES = 3


@dataclass(frozen=True)
class Ruler:
    width_of: Callable[[str], int]
    gap: int
    """Between two columns."""
    show: Callable[[Column, Value], str]
    """The text of a cell."""

    def wrap(self, text: str, width: int) -> list[str]:
        """Lines break at spaces, and within a word only if it is wider than a line."""
        lines: list[str] = []
        for paragraph in text.split("\n"):
            line = ""
            for word in paragraph.split():
                if line and self.width_of(f"{line} {word}") <= width:
                    line += f" {word}"
                else:
                    lines += [line] if line else []
                    *full, line = self._pieces(word, width)
                    lines += full
            lines.append(line)
        return lines

    def _pieces(self, word: str, width: int) -> Iterator[str]:
        piece = ""
        for letter in word if self.width_of(word) > width else [word]:
            if piece and self.width_of(piece + letter) > width:
                yield piece
                piece = ""
            piece += letter
        yield piece

    def room_for(self, text: str, lines: int) -> int:
        """The least width at which it takes so many lines, with no word broken."""
        widest_word = max(map(self.width_of, text.split()), default=0)
        widths = range(widest_word, max(map(self.width_of, text.split("\n"))))
        return widths.start + bisect_left(
            widths, True, key=lambda x: len(self.wrap(text, x)) <= lines
        )


@dataclass(frozen=True)
class _Needs:
    """The room that one column asks for."""

    least: int
    """For its figures, and for its heading."""
    text: int
    """For its longest text on one line."""
    is_prose: bool

    @classmethod
    def of(cls, table: Table, at: int, ruler: Ruler) -> "_Needs":
        column = table.columns[at]
        heading = ruler.room_for(printable(column.heading), HEADING_LINES)
        least, text = min(heading, ruler.width_of("0" * _EASY_ROOM)), 0
        for value in table.values(at):
            width = ruler.width_of(printable(ruler.show(column, value)))
            if isinstance(value, str) and column.kind != "date":
                text = max(text, width)
            else:
                least = max(least, width)
        return cls(least, text, column.is_prose)

    def width(self, wrapped_at: int) -> int:
        return max(self.least, min(self.text, round(wrapped_at * (_PROSE if self.is_prose else 1))))


def easy_width(table: Table, ruler: Ruler) -> int:
    """The room in which no column is left out or cramped, with a gap for each."""
    wrapped_at = _EASY_ROOM * ruler.width_of("0")
    places = range(len(table.columns))
    return sum(_Needs.of(table, at, ruler).width(wrapped_at) + ruler.gap for at in places)


def column_widths(table: Table, room: int, ruler: Ruler) -> dict[int, int]:
    """By their place, the columns that fit. Text and headings wrap, and figures never do.

    Spare columns go before text is cramped. If that is not enough, the last columns go.
    """
    columns, letter = table.columns, ruler.width_of("0")
    kept = {at: _Needs.of(table, at, ruler) for at in range(len(columns))}

    def left_over(letters: int) -> int:
        """With names wrapped at so many letters."""
        widths = (needs.width(letters * letter) for needs in kept.values())
        return room - sum(widths) - ruler.gap * (len(kept) - 1)

    names = [column.name for column in columns]
    spare = {at: kept.pop(at) for at in (names.index(x) for x in table.spare if x in names)}
    for at in reversed(spare):
        kept[at] = spare[at]
        if left_over(_EASY_ROOM) < 0:
            del kept[at]
    kept = dict(sorted(kept.items()))
    while len(kept) > 2 and left_over(_LEAST_ROOM) < 0:
        kept.popitem()
    fitting = (n for n in range(room // letter, _LEAST_ROOM, -1) if left_over(n) >= 0)
    letters = next(fitting, _LEAST_ROOM)
    widths = {at: needs.width(letters * letter) for at, needs in kept.items()}
    left = left_over(letters)
    for lines in (2, 1):  # What room is left goes to the headings, so that they take few lines.
        lacking = {
            at: ruler.room_for(printable(columns[at].heading), lines) - widths[at] for at in kept
        }
        for at in sorted(kept, key=lacking.__getitem__):
            if 0 < lacking[at] <= left:
                widths[at] += lacking[at]
                left -= lacking[at]
    return widths
