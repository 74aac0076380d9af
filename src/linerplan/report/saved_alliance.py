"""An alliance's result, read back from its JSON so that it can be written in another form."""

from pydantic import TypeAdapter

from linerplan.studies.results import Alliance


def alliance_from_json(content: bytes) -> Alliance:
    return TypeAdapter(Alliance).validate_json(content)
