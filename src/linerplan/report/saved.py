"""Results and their parts, read back from JSON so that they can be written in another form."""

from pydantic import TypeAdapter

from linerplan.studies.compare.types import LostWindows
from linerplan.studies.results import Alliance


def alliance_from_json(content: bytes) -> Alliance:
    return TypeAdapter(Alliance).validate_json(content)


def lost_windows_from_json(content: bytes) -> LostWindows:
    return TypeAdapter(LostWindows).validate_json(content)
