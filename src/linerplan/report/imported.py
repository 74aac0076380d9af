"""The digest of an import of schedules."""

from datetime import date

from linerplan.case.days import day_text
from linerplan.files.atomic import Value
from linerplan.files.schedules.imported import ImportedSchedules
from linerplan.report.tables import Column, Digest, Table
from linerplan.service.rotation import rotation_text


def _count(number: int, word: str) -> str:
    return f"{number:,} {word}{'s' * (number != 1)}"


def imported_digest(result: ImportedSchedules) -> Digest:
    weekly = sum(bool(service.rotation) for service in result.services)
    facts = []
    if result.first_date and result.last_date:
        days = (day_text(date.fromisoformat(x)) for x in (result.first_date, result.last_date))
        facts.append(("Voyages", f"{_count(result.dated_calls, 'call')}, from {' to '.join(days)}"))
    if result.updates is not None:
        facts += [
            ("Updated", text) for text in result.updates or ["nothing: the case has all this"]
        ]
    facts += [("Kept", f"what was replaced is in {result.copy}")] if result.copy else []
    facts += [("To fill in", text) for text in result.to_fill]
    columns = [
        Column("service"), Column("calls", "amount"), Column("ships", "amount"),
        Column("voyages", "amount"), Column("rotation"),
    ]  # fmt: skip
    rows: list[list[Value]] = [
        [x.service, len(x.rotation) or None, x.ships, x.voyages, rotation_text(x.rotation) or "in voyages only"]
        for x in result.services
    ]  # fmt: skip
    headline = f"{_count(weekly, 'weekly service')} and {_count(result.ports, 'port')} imported"
    return Digest(result.case, headline, facts, [Table("services", "Services", columns, rows)])
