"""The headers and cells of a fleet list, as owners and brokers write them."""

import re
from dataclasses import replace

from linerplan.errors import Problem
from linerplan.files.cells import Cells
from linerplan.files.grid import Broken, Cell
from linerplan.files.headers import LOOSE, STATED, TOTAL, Header, Headers, Places, squash
from linerplan.files.meanings import row_of_headers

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
        if isinstance(cell, str) and not headers.is_stated(cell):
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
    free = {i: str(x) for i, x in enumerate(cells) if i not in places and not headers.is_stated(x)}
    labels |= {i: Header(x, "vessel", LOOSE) for i, x in free.items() if squash(x) in _NAME}
    classes = [i for i, header in labels.items() if _CLASS.search(squash(header.text))]
    names = [i for i in labels if i not in classes]
    if not (classes and names) or any(header.rank == STATED for header in labels.values()):
        return {}
    kind = min(classes, key=lambda i: "class" not in squash(labels[i].text))
    name = min(names, key=lambda i: labels[i].rank)
    if labels[name].rank < labels[kind].rank:
        return {kind: replace(labels[kind], name="class_of_ship")}
    return {name: replace(labels[name], name="name_of_ship")}


def with_speeds(cells: Cells, file: str, problems: list[Problem]) -> Cells:
    """With the speed at which fuel is burnt in a column of its own, wherever the list gives it."""
    columns, blank = dict(cells.columns), list[Cell]([""] * len(cells.rows))
    fuel, design = (
        list(columns.get("fuel_per_day", blank)),
        list(columns.get("design_speed", blank)),
    )
    both, top = columns.pop("speed_and_consumption", blank), list(columns.get("max_speed", blank))
    header, speed_header = cells.headers.get("fuel_per_day"), cells.headers.get("max_speed")
    in_header = _AT_A_SPEED.search(header.text) if header else None
    # Under our own name, a top speed is known to be no more than that.
    may_borrow, alone = not speed_header or speed_header.text != "max_speed", list[int]()
    for i, row in enumerate(cells.rows):
        if isinstance(text := fuel[i], str) and text:
            at = _AT_A_SPEED.search(text) or in_header
            fuel[i] = _GRADE.sub("", _AT_A_SPEED.sub("", text))
            design[i] = at[1] if at and (design[i] == "" or at is not in_header) else design[i]
        elif in_header and fuel[i] and design[i] == "":
            design[i] = in_header[1]
        if both[i] != "" and fuel[i] == "":
            pair = _SPEED_ON_FUEL.fullmatch(_GRADE.sub("", str(both[i])).strip())
            unclear = Broken(
                f"'{both[i]}' is not a speed and its fuel", "Write it as 18 kn on 60 mt."
            )
            design[i], fuel[i] = pair.groups() if pair else (design[i], unclear)
            top[i], alone = (design[i], [*alone, row]) if pair and top[i] == "" else (top[i], alone)
        elif may_borrow and design[i] == "" and top[i] != "" and fuel[i] not in ("", "0", 0.0):
            design[i] = top[i]
            alone.append(row)
    headers = dict(cells.headers)
    if alone:
        fault = "the list has one speed, which is taken as both the design speed and the top speed"
        remedy = "If the ships can sail faster, or burn this fuel at another speed, give max_speed and design_speed."
        name = speed_header.text if speed_header else headers["speed_and_consumption"].text
        problems.append(Problem(fault, remedy, file, alone[0], name, is_error=False))
        if speed_header and "design_speed" not in headers:
            headers["design_speed"] = replace(speed_header, name="design_speed")
    filled = {"fuel_per_day": fuel, "design_speed": design, "max_speed": top}
    columns |= {name: own for name, own in filled.items() if own != blank}
    return replace(cells, columns=columns, headers=headers)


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
