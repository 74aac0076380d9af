"""How an input column is declared, and how one cell becomes its value."""

import math
import re
import unicodedata
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache, lru_cache
from typing import Any, Literal

from linerplan.case.days import parse_day
from linerplan.case.moments import TimeError, parse_moment
from linerplan.case.usual import Usual
from linerplan.case.zone import offset_in, zone_name, zone_names
from linerplan.errors import figure, suggest

Kind = Literal[
    "text", "number", "whole", "yes/no", "choice", "ports", "canals", "time", "date", "week"
]
CANALS = ("suez", "panama", "kiel")
STRAITS = ("bab-el-mandeb", "hormuz", "malacca", "bosporus")
"""Like canals they can be closed, but they charge no fee."""
LARGEST = 1e10  # Beyond this, the solver's tolerances no longer hold to a unit of money.
_SEPARATOR = re.compile(r"(<[^<>]*[^<>\s]>)|->|[>→＞]")
_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr", "vrai", "是"}
_NO = {"no", "n", "false", "0", "nein", "non", "falsch", "faux", "否"}


class CellError(ValueError):
    """A cell that its column cannot hold. The arguments are the fault and the remedy."""


class Assumed(float):
    """A default that must be told from the same figure typed, since it gives way to other input."""


@dataclass(frozen=True)
class Column:
    """One input column. The reader, the templates and the docs all work from this."""

    kind: Kind
    meaning: str
    unit: str = ""
    """Such as `money`, `boxes`, `hours` or `moves an hour`, in words that files/values/units.py knows."""
    per: str = ""
    """What the unit is counted by, such as `week` or `box and mile`. Headers are held to both."""
    blank: str = ""
    """What a blank cell means, where the default alone does not say."""
    low: float = 0
    high: float = LARGEST
    positive: bool = False
    usual: Usual | None = None
    """A figure outside `low` and `high` is refused. One far outside this is used, with a warning."""
    choices: tuple[str, ...] = ()
    synonyms: tuple[str, ...] = ()
    takes_zones: bool = False
    """Whether the name of a time zone may stand in place of the number."""
    inherits: str = ""
    """The column whose value a blank cell takes."""
    name: str = ""
    default: Any = None
    required: bool = False

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "whole")

    @property
    def dated(self) -> bool:
        return self.kind in ("date", "week")

    @property
    def full_unit(self) -> str:
        return f"{self.unit} per {self.per}" if self.per else self.unit

    @property
    def if_blank(self) -> str:
        """What a blank cell means, in words."""
        if self.blank or self.inherits:
            return self.blank or f"as {self.inherits}"
        if self.kind == "yes/no":
            return "yes" if self.default else "no"
        return f"{self.default:g}" if self.numeric else self.default or "none"

    def parse(self, cell: str | float | bool) -> Any:
        """The value of a filled cell."""
        if self.takes_zones and isinstance(cell, str):
            return self._zone(cell.strip())
        if self.numeric:
            return self._number(cell)
        text = as_text(cell)
        if self.kind == "text":
            return text
        if self.kind == "time" or self.dated:
            try:
                return parse_day(text) if self.dated else parse_moment(text)
            except TimeError as error:
                raise CellError(*error.args) from None
        if self.kind == "ports":
            return split_ports(text)
        word = fold(text)
        if self.kind == "canals":
            return _passage_names(word)
        if self.kind == "yes/no":
            if word not in _YES | _NO:
                raise CellError(f"'{text}' is neither yes nor no", "Write yes or no.")
            return word in _YES
        if word not in self.choices:
            raise CellError(f"'{text}' is not a known choice", suggest(word, self.choices))
        return word

    def _zone(self, text: str) -> float | str:
        if (hours := offset_in(text)) is not None:
            return self._number(hours)
        if not text[:1].isalpha():
            return self._number(text)
        if name := zone_name(text):
            return name
        remedy = "Write hours such as 8 or a name such as Asia/Shanghai, or leave it blank."
        raise CellError(
            f"'{text}' is not a time zone", suggest(text, zone_names().values(), remedy)
        )

    def _number(self, cell: str | float | bool) -> float:
        try:
            value = math.nan if isinstance(cell, bool) else float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise CellError(f"'{cell}' is not a number", "Write a plain number such as 1250.5.")
        if value < self.low or (self.positive and value <= 0):
            limit = "above 0" if self.positive else f"of {figure(self.low)} or more"
            raise CellError(f"{value:g} is too low", f"Write a number {limit}.")
        if value > self.high:
            raise CellError(f"{value:g} is too high", f"Write at most {figure(self.high)}.")
        if self.kind == "whole":
            if not value.is_integer():
                raise CellError(f"{value:g} is not a whole number", "Round it.")
            return int(value)
        return value


def _passage_names(text: str) -> tuple[str, ...]:
    text = re.sub(r"bab[\s_-]*[ae]l[\s_-]*mand[ae]b", "bab-el-mandeb", text)
    words = re.split(r"[\s,;+&/]+", text.replace("bosphorus", "bosporus"))
    names = set(words) - {"none", "and", "canal", "strait", "straits", "of", "the", ""}
    known = (*CANALS, *STRAITS)
    for name in names - set(known):
        raise CellError(f"'{name}' is not a canal or strait", suggest(name, known))
    return tuple(name for name in known if name in names)


def column(kind: Kind, meaning: str, default: Any = MISSING, **details: Any) -> Any:
    """Declare a dataclass field as a column. With no default it is required."""
    return field(default=default, metadata={"column": Column(kind, meaning, **details)})


def money(meaning: str, default: float | None = 0.0, per: str = "box", **details: Any) -> Any:
    return column("number", meaning, default, unit="money", per=per, **details)


def port_id(meaning: str, *synonyms: str) -> Any:
    names = ("port id", "port code", "code", "id", "locode", "unlocode", "ports", "港口")
    return column("text", meaning, synonyms=(*names, *synonyms))


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    row: int | None = field(default=None, compare=False, repr=False)
    """Where the row stood in its file, for messages."""


@cache
def columns_of(row_type: type) -> dict[str, Column]:
    """The columns of a table, by name, in their declared order. Inherited ones come last."""
    own = row_type.__annotations__
    return {
        f.name: replace(
            f.metadata["column"],
            name=f.name,
            required=f.default is MISSING,
            default=None if f.default is MISSING else f.default,
        )
        for f in sorted(fields(row_type), key=lambda f: f.name not in own)
        if "column" in f.metadata
    }


def as_text(cell: str | float | bool) -> str:
    """A cell as a name: spaces tidied, and 1.0 read as 1."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = " ".join(str(cell).split())
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text) if text.endswith("0") else text


@lru_cache(maxsize=100_000)
def fold(name: str) -> str:
    """What two spellings of one name have in common, whatever their case and spacing."""
    return unicodedata.normalize("NFKC", as_text(name)).casefold()


@lru_cache(maxsize=10_000)
def squash(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", fold(name))


def split_ports(text: str) -> tuple[str, ...]:
    """The names in `A > B > C`. A `>` that closes a `<`, as in `<b>`, is part of a name."""
    marked = _SEPARATOR.sub(lambda match: match[1] or "\n", " ".join(text.split()))
    names = tuple(map(as_text, marked.split("\n")))
    if not all(names):
        raise CellError(f"'{text}' has an empty place", "Put one port between each pair of '>'.")
    return names
