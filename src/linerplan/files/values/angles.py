"""Latitudes and longitudes as charts, gazetteers and UN/LOCODE write them."""

import re
import unicodedata

from linerplan.case.columns import CellError

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_SIGNS = str.maketrans("º˚′’‘´″”“−–", "°°''''\"\"\"--")
_FIGURE = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]|[-+])? ?(?P<degrees>{_FIGURE})"
    rf"(?:(?: ?[°:-] ?| )(?P<minutes>{_FIGURE})(?:(?: ?[':-] ?| )(?P<seconds>{_FIGURE}))?)?"
    r" ?[°'\"]* ?(?P<after>[NSEW])?"
)
_RUN_TOGETHER = {
    "latitude": re.compile(r"(\d\d?)(\d\d)(\d\d)?"),
    "longitude": re.compile(r"(\d{2,3}?)(\d\d)(\d\d)?"),
}


def _tidy(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text.translate(_SIGNS)).upper()
    plain = re.sub(r"\b(N)ORTH|\b(S)OUTH|\b(E)AST|\b(W)EST", lambda word: word[0][0], plain)
    return " ".join(re.sub(r"DEG(REES?)?\b", "°", plain).split())


def read_angle(text: str, axis: str) -> float | None:
    """Degrees north or east. None for a plain number, or for what is no angle. Raises CellError."""
    if not (parts := _ANGLE.fullmatch(_tidy(text))):
        return None
    marks = (parts["before"] or "").strip("+") + (parts["after"] or "")
    letter = marks.strip("-")
    if not letter and not parts["minutes"]:
        return None
    if letter and (letter not in _HEMISPHERES[axis] or len(marks) > 1):
        if marks == "-" + _HEMISPHERES[axis][0]:
            return None  # A figure with its unit, as in -33.9 N.
        remedy = f"Write {' or '.join(_HEMISPHERES[axis])}, or a sign. Are the columns swapped?"
        raise CellError(f"'{text[:60]}' is not a {axis}", remedy)
    figures = [parts["degrees"], parts["minutes"], parts["seconds"]]
    if not parts["minutes"]:  # UN/LOCODE runs degrees and minutes together, as in 5157N.
        whole, mark, fraction = figures[0].replace(",", ".").partition(".")
        if len(whole) > 3 and (joined := _RUN_TOGETHER[axis].fullmatch(whole)):
            figures = [figure for figure in joined.groups() if figure]
            figures[-1] += mark + fraction
    values = [float(figure.replace(",", ".")) for figure in figures if figure]
    if any(value >= 60 for value in values[1:]) or any(value % 1 for value in values[:-1]):
        remedy = "Write it as 51.95 N or 51°57' N, with minutes and seconds below 60."
        raise CellError(f"'{text[:60]}' is not in degrees and minutes", remedy)
    degrees = round(sum(value / 60**i for i, value in enumerate(values)), 9)
    return -degrees if marks in ("-", "S", "W") else degrees


def split_position(text: str, *, longitude_first: bool = False) -> tuple[str, str] | None:
    """The latitude and longitude in one cell. Their letters say which is which, if they have any."""
    plain = _tidy(text).strip("()[] ")
    letters = re.findall("[NSEW]", plain)
    if len(letters) == 2:
        pair = re.fullmatch(r"([NSEW].*?)[ ,;/]*([NSEW].*)|(.*?[NSEW])[ ,;/]*(.*[NSEW])", plain)
        halves = [half for half in pair.groups() if half] if pair else []
        longitude_first = letters[0] in "EW"
    else:
        # A lone comma between two whole numbers is a decimal mark.
        marks = (r" ?[;/] ?", ", ", " ", *[","] * ("." in plain))
        halves = next((x for mark in marks if len(x := re.split(mark, plain)) == 2), [])
    if len(halves) != 2 or not all(_ANGLE.fullmatch(half) for half in halves):
        return None
    if len(letters) == 1:
        return None  # One angle, as 51 57N is.
    return (halves[1], halves[0]) if longitude_first else (halves[0], halves[1])
