"""Files that the page sends, with the fields of their form."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from starlette.requests import Request

from linerplan.desk.store import plain_name
from linerplan.errors import refuse

_MOST_FILES = 100


@dataclass(frozen=True)
class Upload:
    fields: Mapping[str, str]
    """Those that are not blank."""
    files: Mapping[str, Mapping[str, bytes]]
    """By field, and then by a name that cannot lead out of a folder."""

    def save(self, field: str, folder: Path) -> list[Path]:
        """Write one field's files into a new folder."""
        folder.mkdir()
        for name, content in self.files.get(field, {}).items():
            (folder / name).write_bytes(content)
        return [folder / name for name in self.files.get(field, {})]


async def read_upload(request: Request) -> Upload:
    fields, files = dict[str, str](), dict[str, dict[str, bytes]]()
    async with request.form(max_files=_MOST_FILES) as form:
        for field, part in form.multi_items():
            if isinstance(part, str):
                fields[field] = part.strip()
                continue
            name, others = plain_name(part.filename or ""), files.setdefault(field, {})
            if name.casefold() in map(str.casefold, others):
                raise refuse("the files must have different names", f"Give {name} once.")
            others[name] = await part.read()
    if "files" not in files:
        raise refuse("no file is given", "Choose one.")
    return Upload({field: text for field, text in fields.items() if text}, files)
