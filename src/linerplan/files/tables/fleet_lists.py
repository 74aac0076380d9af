"""The headers and cells of a fleet list, as owners and brokers write them."""

import re
from dataclasses import replace
from typing import NamedTuple

from linerplan.case.columns import squash
from linerplan.errors import Problem
from linerplan.files.containers.grid import Broken, Cell
from linerplan.files.tables.cells import Cells
from linerplan.files.tables.headers import BY_MEANING, LOOSE, TOTAL, Header, Headers, Places
from linerplan.files.tables.meanings import row_of_headers

_LADEN = re.compile(
    r"(?i)(@|\bat)? ?(?<![\d.])1[0-8] ?(m?t(on(ne)?s?)?)?(?![a-z\d])( ?(/|per) ?teu)?"
    r"|\bhom(o|og\w*)?\b\.?|effective|laden"
)
"""Marks the intake at a weight for each TEU, which is less than the nominal one."""
_CLASS = re.compile("class|type|series|design")
_NAME = ("name", "shipname", "vesselname", "nameofvessel")
_NUMBER = r"\d+(?:[.,]\d+)?"
_AT_A_SPEED = re.compile(
    rf"(?i)[\s,]*(?:@|\bat\b)\s*(?:abt\.? ?|about )?({_NUMBER}) ?(?:kn\w*|kts?)?\.?"
)
_SPEED_ON_FUEL = re.compile(
    rf"(?i)\D*({_NUMBER}) ?(?:kn\w*|kts?)?\.?\s*(?:/|on\b|at\b|@)\D*({_NUMBER}) ?(?:m?t\w*)?(?: ?/ ?d\w*)?"
)
_GRADE = re.compile(r"(?i)\s*\b(of )?(vlsfo|ulsfo|hsfo|lsfo|hfo|ifo|mgo|mdo|fo)( ?[13]80)?\b")


def fleet_places(cells: list[Cell], known: Places, headers: Headers) -> Places:
    """With the columns told apart that would else be rivals."""
    places = dict(known)
    for i, cell in enumerate(cells):
        if isinstance(cell, str) and not headers.has_meaning(cell):
            places |= {i: own} if (own := _with_a_condition(cell, headers)) else {}
    speeds = [i for i, header in places.items() if header.name == "max_speed"]
    plain = [
        i
        for i in speeds
        if squash(re.split(r"[(\[]|\bk[nt]", places[i].text.casefold())[0]) == "speed"
    ]
    if len(speeds) > len(plain) == 1 and all(x.name != "design_speed" for x in places.values()):
        places[plain[0]] = replace(places[plain[0]], name="design_speed")
    return places | _class_and_name(cells, places, headers)


def _with_a_condition(text: str, headers: Headers) -> Header | None:
    """Such as `TEU (14t)`, which gives way to any other capacity, or `Consumption at 18 kn`."""
    for pattern, name, rank in ((_LADEN, "capacity", TOTAL), (_AT_A_SPEED, "fuel_per_day", LOOSE)):
        rest, found = pattern.subn(" ", text.replace("_", " "))
        rest = re.sub(r"[(\[]\W*[)\]]", "", rest).strip(" ,") or name
        is_a_figure = not re.search(r"[^\W\d]{3}", text)
        if found and not is_a_figure and (header := headers.read(rest)) and header.name == name:
            return replace(header, text=text, rank=rank)
    return None


def _class_and_name(cells: list[Cell], places: Places, headers: Headers) -> Places:
    """Whichever of the two does not name the row is kept beside it."""
    labels = {i: header for i, header in places.items() if header.name == "vessel"}
    free = {
        i: str(x) for i, x in enumerate(cells) if i not in places and not headers.has_meaning(x)
    }
    labels |= {i: Header(x, "vessel", LOOSE) for i, x in free.items() if squash(x) in _NAME}
    classes = [i for i, header in labels.items() if _CLASS.search(squash(header.text))]
    names = [i for i in labels if i not in classes]
    if not (classes and names) or any(header.rank == BY_MEANING for header in labels.values()):
        return {}
    kind = min(classes, key=lambda i: "class" not in squash(labels[i].text))
    name = min(names, key=lambda i: labels[i].rank)
    if labels[name].rank < labels[kind].rank:
        return {kind: replace(labels[kind], name="class_of_ship")}
    return {name: replace(labels[name], name="name_of_ship")}


def with_speeds(cells: Cells, file: str, problems: list[Problem]) -> Cells:
    """With the speed at which fuel is burnt in a column of its own, wherever the list gives it."""
    blank, headers = list[Cell]([""] * len(cells.rows)), dict(cells.headers)
    given = (cells.columns.get(name, blank) for name in _Performance._fields)
    fuel_header = headers["fuel_per_day"].text if "fuel_per_day" in headers else ""
    typed = [_Performance(*row).taken_apart(fuel_header) for row in zip(*given, strict=True)]
    # Under our own name, a top speed is known to be no more than that.
    speed = headers.get("max_speed") or headers.get("speed_and_consumption")
    ships = [x.with_one_speed() for x in typed] if speed and speed.text != "max_speed" else typed
    if speed and (
        rows := [row for row, a, b in zip(cells.rows, typed, ships, strict=True) if a != b]
    ):
        fault = "the list has one speed, which is taken as both the design speed and the top speed"
        remedy = "If the ships can sail faster, or burn this fuel at another speed, give max_speed and design_speed."
        problems.append(Problem(fault, remedy, file, rows[0], speed.text, is_error=False))
        headers.setdefault(
            "design_speed", replace(speed, name="design_speed")
        )  # It has that unit too.
    columns = dict(cells.columns)
    for name in _Performance._fields:
        if (own := [getattr(ship, name) for ship in ships]) != blank:
            columns[name] = own
    return replace(cells, columns=columns, headers=headers).without("speed_and_consumption")


class _Performance(NamedTuple):
    """The cells of one ship."""

    max_speed: Cell
    design_speed: Cell
    fuel_per_day: Cell
    speed_and_consumption: Cell

    def taken_apart(self, fuel_header: str) -> "_Performance":
        """Where `18 kn on 60 mt`, or `60 mt at 18 kn`, stands in one cell or partly in the header."""
        fuel, design, both = self.fuel_per_day, self.design_speed, self.speed_and_consumption
        if fuel == "" and both != "":
            if pair := _SPEED_ON_FUEL.fullmatch(_GRADE.sub("", str(both)).strip()):
                return self._replace(design_speed=pair[1], fuel_per_day=pair[2])
            unclear = Broken(f"'{both}' is not a speed and its fuel", "Write it as 18 kn on 60 mt.")
            return self._replace(fuel_per_day=unclear)
        if fuel != "" and design == "" and (in_header := _AT_A_SPEED.search(fuel_header)):
            design = in_header[1]
        if isinstance(fuel, str):
            design = in_cell[1] if (in_cell := _AT_A_SPEED.search(fuel)) else design
            fuel = _GRADE.sub("", _AT_A_SPEED.sub("", fuel))
        return self._replace(design_speed=design, fuel_per_day=fuel)

    def with_one_speed(self) -> "_Performance":
        if self.design_speed == "" and self.fuel_per_day not in ("", "0", 0.0):
            return self._replace(design_speed=self.max_speed)
        if self.max_speed == "" and self.speed_and_consumption != "":
            return self._replace(max_speed=self.design_speed)
        return self


def laden_intake(winner: Header, loser: Header | None = None) -> tuple[str, str] | None:
    """What to say, with its remedy, where a capacity at a weight is passed over or is the only one."""
    if winner.name != "capacity" or (loser or winner).rank != TOTAL:
        return None
    if loser:
        fault = f"capacity is taken from '{winner.text}', and not from this intake with heavy cargo"
        row = row_of_headers("vessels", loser.text, "capacity")
        return fault, f"To plan with this one, add the row {row} to the table headers."
    return (
        "capacity is taken from this intake with heavy cargo",
        "A ship has more slots for empties: give its nominal TEU.",
    )
