"""The box type that each spelling in a list means, and those that the case gains."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from linerplan.case.box_codes import (
    DRY,
    REEFER,
    box_code,
    box_length,
    feet_of_a_slot,
    type_named,
    types_like,
)
from linerplan.case.columns import fold
from linerplan.case.schema import BoxType, Case
from linerplan.errors import figure
from linerplan.files.bookings.ports import is_filler
from linerplan.files.tables.totals_and_notes import is_total


@dataclass
class TypeFinder:
    case: Case
    added: list[BoxType] = field(default_factory=list)
    guesses: dict[str, str] = field(default_factory=dict)
    """By spelling, what it was taken for where that is not sure."""

    @property
    def kinds(self) -> list[BoxType]:
        """Of those added, the shortest dry box is first, since it serves rows that name no type."""

        def plainness(kind: BoxType) -> tuple[bool, float, bool]:
            code = box_code(kind.box_type)
            return not code or code.kind != DRY, kind.slots, bool(code and code.is_high)

        return [*self.case.box_types, *sorted(self.added, key=plainness)]

    def names(self, texts: Iterable[str]) -> dict[str, str | None]:
        """Those that give a height go first, so that 40HC is not taken for a 40ft."""

        def is_vague(text: str) -> bool:
            return bool((code := box_code(text)) and code.is_high is None)

        found = {
            x: self._find(x)
            for x in sorted(texts, key=is_vague)
            if not (is_filler(x) or is_total(x, {}))
        }
        only = self.case.box_types or self.added
        return found | {"": only[0].box_type if len(only) == 1 else None}

    def _find(self, text: str) -> str:
        listed = [kind.box_type for kind in self.kinds]
        like = types_like(text, listed)
        if name := type_named(text, listed) or next(iter(like.names), None):
            if fold(name) != fold(text) and not (like.is_sure and like.only):
                self.guesses[text] = (
                    f"'{text}' is taken as {name}, though it could mean another size of box"
                )
            return name
        code, feet, slot = box_code(text), box_length(text), feet_of_a_slot(self.case.settings.unit)
        name = f"{text}FT" if text in ("20", "40", "45") else text
        slots = feet / slot if feet and slot else 1.0
        self.added.append(
            BoxType(box_type=name, slots=slots, reefer=bool(code and code.kind == REEFER))
        )
        if not (feet and slot) or (code and code.is_doubtful):
            unit = self.case.settings.unit
            self.guesses[text] = (
                f"the size of '{text}' is not sure, and a box is taken as {figure(slots)} {unit}"
            )
        return name

    def feet(self) -> dict[str, float]:
        """The length of each type. Where there are none, a box is one slot, under the name ''."""
        slot = feet_of_a_slot(self.case.settings.unit) or 20
        lengths = {x.box_type: float(box_length(x.box_type) or x.slots * slot) for x in self.kinds}
        return lengths or {"": float(slot)}
