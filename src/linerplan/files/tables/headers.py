"""What a header says: which column it is, in which unit, and for which type of box."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from linerplan.case.box_codes import DRY, box_code, box_length, type_named, types_like
from linerplan.case.columns import Column, as_text, fold, squash
from linerplan.case.import_schema import TOTALS
from linerplan.files.containers.grid import Cell
from linerplan.files.output.guard import unguard
from linerplan.files.values.units import BOX_CODE, Unit, concerns, declared, fits, read_unit

_BRACKETS = re.compile(r"\s*([(\[].*[)\]])\W*$", re.DOTALL)
_WORD = re.compile(r"[^\s_,/()\[\]-]+")
_MOST_WORDS = 10
_TOTAL_WORD = re.compile(
    r"(?i)(?<![^\W_])(total|totaal|totale|tot|ttl|sum(?: of)?|summe|gesamt"
    r"|(?:per|/) ?(?:booking|shipment|row|lane|b/?l))(?![^\W_])\.?"
)
_A_COUNT = re.compile(r"(?i)#|\b(no|number)\b")
_EACH = re.compile(r"(?i)\b(each|avg|average)\b")
_OR = re.compile(r"(?i)\s*(?:[/&+,]|\b(?:or|and)\b|-(?=\s*[24]\d))\s*")
_UNDER_A_TYPE = ("volume", "rate", "cost")
"""What a box type alone heads: the first of these that its table has."""
BY_MEANING, OWN_NAME, SYNONYM, AMONG_UNITS, LOOSE, TOTAL = range(6)
"""How surely a header names its column. The surest has its meaning from the table `headers`."""


@dataclass(frozen=True)
class Header:
    text: str
    name: str
    rank: int = OWN_NAME
    unit: Unit = field(default_factory=Unit)
    box_type: str | None = None
    unit_of_type: Unit = field(default_factory=Unit)
    """The box type read as a size, as in `rate (USD/40ft)`, for a table with no types side by side."""
    also: tuple[str, ...] = ()
    """The other types that it serves, as `Rate 40DC/HC` does 40HC."""
    is_bare: bool = False
    """Whether it is a box type alone."""

    @property
    def box_types(self) -> tuple[str, ...]:
        return (self.box_type, *self.also) if self.box_type else ()


Places = dict[int, Header]
"""The known columns, by their position."""


def header_key(text: str) -> str:
    """What a row of `headers` matches on. `Rate $` is not `Rate €`, and `#` is a header too."""
    return re.sub(r"[\s_.:-]+", "", fold(unguard(text))) or text


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a value, rather than a name, a unit such as `'000` or a size of box."""
    if not isinstance(cell, str):
        return cell not in (20, 40, 45)
    if re.search(r"[^\W\d_]", cell) and box_code(cell):
        return False
    return bool(re.match(r"\W*(?:[A-Z]{3} ?)?\d", cell)) and not re.match(
        rf"\W*(?:[A-Z]{{3}} ?)?000|{BOX_CODE}$", cell, re.IGNORECASE
    )


def _spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each run of words in a short text starts and ends, the longest first."""
    words = list(_WORD.finditer(text))
    for length in range(len(words) if len(words) <= _MOST_WORDS else 0, 0, -1):
        for first, last in zip(words, words[length - 1 :], strict=False):
            yield first.start(), last.end()


def _may_be(box_type: str, feet: str) -> bool:
    """45GP is read as 40 feet, unless a header calls it 45ft."""
    return bool((code := box_code(box_type)) and code.is_doubtful and box_type.startswith(feet))


def several_types(text: str) -> list[str]:
    """The spellings in `40DC/40HC`, or in `40' DV & HC`, where the length is not repeated."""
    first, *others = _OR.split(text)
    if not (others and (code := box_code(first))):
        return []
    kinds = (x if box_code(x) or read_unit(x).terms else f"{code.feet:g}{x}" for x in others)
    spellings = [first, *kinds]
    return spellings if all(others) and all(map(box_code, spellings)) else []


class Headers:
    """Reads the headers of one table. With `any_type`, they may name types that are not listed."""

    def __init__(
        self, columns: Mapping[str, Column], box_types: Sequence[str] = (),
        meanings: Mapping[str, str] | None = None, *, any_type: bool = False,
    ) -> None:  # fmt: skip
        self._any_type = any_type
        self.columns, self.box_types, self._meanings = columns, box_types, meanings or {}
        self._names = {squash(s): name for name, c in columns.items() for s in c.synonyms}
        self._names |= {squash(name): name for name in columns}
        self._seen: dict[str, Header | None] = {}

    def read(self, cell: Cell) -> Header | None:
        if not isinstance(cell, str) or not cell:
            return None
        if cell not in self._seen:
            self._seen[cell] = (
                self._by_meaning(cell) if self.has_meaning(cell) else self._known(cell)
            )
        return self._seen[cell]

    def has_meaning(self, cell: Cell) -> bool:
        """Whether the table `headers` says what it means, if only that it means nothing."""
        return bool(self._meanings) and isinstance(cell, str) and header_key(cell) in self._meanings

    def _known(self, text: str) -> Header | None:
        spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z\d])", " ", text)  # TotalFreight, Rate40HC
        header = self._total(spaced) or self._named(text) or self._among_units(text)
        header = header or (self._among_units(spaced) if spaced != text else None)
        return header and replace(header, text=text)

    def _total(self, text: str) -> Header | None:
        """A price or a weight that is for the whole row, or in a rate sheet has its surcharges."""
        rest, found = _TOTAL_WORD.subn(" ", text)
        rest = re.sub(r"[(\[]\W*[)\]]", "", rest).strip(" _,")
        if (unit := read_unit(rest)).names("money") and not unit.unknown:
            rest = f"rate {rest}"  # Total (USD)
        if not (found and (header := self._named(rest) or self._among_units(rest))):
            return None
        if header.name == "rate" and "all_in" in self.columns:
            return replace(header, name="all_in", rank=SYNONYM, is_bare=False)
        if header.name == "volume":  # A pivot table's Sum of TEU.
            return replace(header, rank=AMONG_UNITS, is_bare=False)
        name = TOTALS.get(header.name, "")
        if name not in self.columns or header.unit.names("box") or _EACH.search(text):
            return None
        unit = replace(header.unit, text=text)
        return replace(header, name=name, rank=SYNONYM, unit=unit, is_bare=False)

    def _by_meaning(self, text: str) -> Header | None:
        """The header's own unit and box type hold, unless its meaning gives others."""
        if not (meant := self._known(self._meanings[header_key(text)])):
            return None
        column = self.columns[meant.name]
        if not column.numeric:
            return Header(text, meant.name, BY_MEANING, Unit(meant.text))  # It may say dd/mm.
        types, rest = self._types_in(text)
        box_type, *also = meant.box_types or types or (None,)
        said = {term.kind for term in meant.unit.terms}

        def with_own(unit: Unit, words: str) -> Unit:
            own = read_unit(words).keeping(lambda t: t.kind not in said and fits(t, column))
            return replace(unit + own, text=" ".join(text.split()))

        return Header(
            text, meant.name, BY_MEANING, with_own(meant.unit, rest), box_type,
            with_own(meant.unit_of_type, text), tuple(filter(None, also)),
        )  # fmt: skip

    def _named(self, text: str) -> Header | None:
        """A name alone, or with anything in brackets after it."""
        if name := self._names.get(squash(text)):
            rank = OWN_NAME if squash(text) == squash(name) else SYNONYM
            # A sign does not count in a name, but `rate (€)` has a unit all the same.
            return self._header(text, text, " ".join(re.findall("[$€£¥₩₹%]", text)), rank)
        if not (brackets := _BRACKETS.search(text)):
            return None
        bare = text[: brackets.start()]
        if squash(brackets[1] + bare) in self._names:  # Speed (min)
            return self._header(text, brackets[1] + bare, "", SYNONYM)
        return self._header(text, bare, brackets[1], SYNONYM)

    def _among_units(self, text: str) -> Header | None:
        """A name with only a unit or a box type around it, as in `Annual volume` or `40ft rate`."""
        for start, end in _spans(text):
            rest = f"{text[:start]}, {text[end:]}".strip(", _")
            header = self._header(text, text[start:end], rest, AMONG_UNITS)
            if header and self._is_all_unit(header, _BRACKETS.sub("", rest)):
                return header
        if name := next((name for name in _UNDER_A_TYPE if name in self.columns), None):
            header = self._header(text, name, text, AMONG_UNITS)
            if header and header.box_type and not header.unit.unknown:
                priced = name == "volume" and header.unit.names("money")
                is_bare = not (header.unit.names("box") or _A_COUNT.search(text))
                return replace(header, name="rate") if priced else replace(header, is_bare=is_bare)
        return None

    def _is_all_unit(self, header: Header, rest: str) -> bool:
        column = self.columns[header.name]
        priced = bool(header.unit.names("money")) and column.unit != "money"
        return column.numeric and not priced and not read_unit(self._types_in(rest)[1]).unknown

    def _header(self, text: str, spelling: str, rest: str, rank: int) -> Header | None:
        if not (name := self._names.get(squash(spelling))):
            return None
        if not self.columns[name].numeric:
            return Header(text, name, rank)
        types, without_type = self._types_in(rest)
        unit, whole = read_unit(without_type), read_unit(rest)
        if squash(spelling) != squash(name) and not unit.names("box"):
            # Some synonyms are units themselves, as `FFE` and `rate per TEU` are.
            spaced = re.sub(r"(?i)(teu|ffe|feu|box(?:es)?)", r" \1 ", spelling)
            own = read_unit(spaced).keeping(lambda term: term.kind == "box")
            unit, whole = unit + own, whole + own
        label = " ".join(text.split())
        return Header(
            text, name, rank, replace(unit, text=label), next(iter(types), None),
            replace(whole, text=label), types[1:],
        )  # fmt: skip

    def _types_in(self, text: str) -> tuple[tuple[str, ...], str]:
        """The box types that a text names, and the rest of the text."""
        listed = set(map(fold, self.box_types))
        for start, end in _spans(text) if _OR.search(text) else ():
            if fold(text[start:end]) in listed and _OR.search(text[start:end]):
                break
            if spellings := several_types(text[start:end]):
                types = [name for x in spellings if (name := self._split(x)[0])]
                known = [x for x in types if self._any_type or type_named(x, self.box_types)]
                return tuple(dict.fromkeys(known or types)), f"{text[:start]} {text[end:]}"
        box_type, rest = self._split(text)
        return (box_type,) if box_type else (), rest

    def _split(self, text: str) -> tuple[str | None, str]:
        """The box type that a text names, and the rest of the text."""
        for name in sorted(self.box_types, key=len, reverse=True):
            pattern = rf"(?<![^\W_]){re.escape(name)}(?![^\W_])"
            if not read_unit(name).names("box") or box_length(name):
                rest, found = re.subn(pattern, " ", text, flags=re.IGNORECASE)
                if found:
                    return name, rest
        for start, end in _spans(text) if self.box_types or self._any_type else ():
            if not (box_code(spelling := text[start:end])):
                continue
            if self._any_type:
                return spelling, f"{text[:start]} {text[end:]}"
            like = types_like(spelling, self.box_types)
            if like.only and like.is_sure:
                return like.only, f"{text[:start]} {text[end:]}"
            break  # The 40 of `40 High Cube` is no type of its own.
        code = re.search(rf"(?<![^\W_]){BOX_CODE}(?![^\W_])", text, re.IGNORECASE)
        if not code:
            return None, text
        alike = [name for name in self.box_types if box_length(name) == int(code[1])]
        alike = alike or [name for name in self.box_types if _may_be(name, code[1])]
        if code[2]:
            alike = [name for name in alike if code[2].casefold() in name.casefold()]
        elif len(alike) > 1:  # A length alone names no reefer where there is a dry box.
            alike = [name for name in alike if not (own := box_code(name)) or own.kind == DRY]
        name = alike[0] if len(alike) == 1 else code[0].strip()
        return name, f"{text[: code.start()]} {text[code.end() :]}"

    def joined(self, upper: list[Cell], lower: list[Cell]) -> list[Cell] | None:
        """Two rows as one header, or None if the first is a title or the second holds data."""
        if any(map(is_figure, (*upper, *lower))):
            return None
        width = max(len(upper), len(lower))
        above, below = (
            [as_text(str(cell)) for cell in row] + [""] * (width - len(row))
            for row in (upper, lower)
        )
        start = next(i for i in range(width) if above[i] or below[i])
        if set(above) <= {"", above[start]} or self._holds_data(above, below):
            return None
        result: list[Cell] = []
        group = ""
        for top, bottom in zip(above, below, strict=True):
            group = top or group  # A text file has a merged heading only over its first column.
            result.append(self._join(group, bottom, own=bool(top)) if bottom else top)
        return result

    def _holds_data(self, above: list[str], below: list[str]) -> bool:
        named = [
            (self.columns[header.name], bottom)
            for top, bottom in zip(above, below, strict=True)
            if (header := self.read(top)) and bottom and bottom != top
        ]
        units = [read_unit(bottom) for column, bottom in named if column.numeric]
        if any(unit.terms and not unit.unknown for unit in units):
            return False
        # Every date has a figure, so a word under `Week`, such as `ending`, is part of the header.
        texts = [
            x
            for column, x in named
            if not column.numeric and (not column.dated or re.search(r"\d", x))
        ]
        return any(not self.read(text) for text in texts)

    def _join(self, top: str, bottom: str, *, own: bool) -> str:
        upper, lower = self.read(top), self.read(bottom)
        if top in ("", bottom):
            return bottom
        if not lower and box_code(top) and box_code(f"{top} {bottom}"):  # 40' over HC
            return f"{top} {bottom}"
        for text in (f"{top} {bottom}", f"{bottom} {top}"):
            if squash(text) in self._names:
                return text
        is_unit = not read_unit(self._types_in(bottom)[1]).unknown
        if upper and self.columns[upper.name].numeric and (is_unit or (own and not lower)):
            return f"{top} ({bottom})"
        if upper and self.columns[upper.name].dated and own and not lower:
            return f"{top} ({bottom})"
        if not lower:
            return top if upper and own else f"{top} {bottom}" if own or is_unit else bottom
        column = self.columns[lower.name]
        if not column.numeric:
            return bottom
        box_type, rest = self._split(top)
        terms = [t for t in read_unit(rest).terms if concerns(t, column) and t.kind != "ship"]
        if not own and declared(column)[0].kind != "money" and read_unit(rest).names("money"):
            terms = []  # The group has ended.
        if lower.box_type and read_unit(rest).unknown:
            return f"{top} {bottom}"  # Such as `Weight` over `20ft`, which is no volume.
        words = [box_type, *(f"per {t.name}" if t.per else t.name for t in terms)]
        return f"{bottom} ({', '.join(filter(None, words))})" if any(words) else bottom
