"""Write case-format.md from the schema: python docs/generate.py"""

from pathlib import Path

from linerplan.case.checks.figures.doubt import span_text
from linerplan.case.import_schema import IMPORTED
from linerplan.case.schema import SETTINGS, TABLES

INTRO = """# Case format

<!-- Written by generate.py from the schema. -->

A case is a folder of CSV files or one workbook, with a file or sheet for each table.
`linerplan new` writes one to edit. Volumes and money are per week, which for a weekly service is
per voyage; voyages, aboard and forecast are for [dated empties](reposition.md), where a forecast can stand in
for demand. Port ids are text, such as `1`, `CNSHA` or `Hong Kong`. A column marked *required* must
be there; any other may be left out. Columns named `note` or `comment` are passed over.
The last two tables are no part of a case, but the lists that [`import-bookings`](bookings.md) reads.

[Spreadsheets](spreadsheets.md) lists the ways a table may be saved, and [the model](model.md) says
how the figures are used. *Usual* is the range in the trade, with money in USD and slots in TEU. In a
case with real ports, a figure far outside it is used as typed and [gets a warning](figures.md).
"""


def _synonyms(names: tuple[str, ...]) -> str:
    """An imported port's names come again with `code`, `name` and the like after each."""
    endings = ("code", "locode", "unlocode", "id", "name")
    is_repeated = len(names) > 50
    plain = [
        name
        for name in dict.fromkeys(names)
        if not (is_repeated and name.rpartition(" ")[2] in endings)
    ]
    return ", ".join(plain) + "; each also with code, locode or name after it" * is_repeated


def page() -> str:
    parts = [INTRO]
    for table in (*TABLES.values(), *IMPORTED.values()):
        title = table.name + " (optional)" * (not table.required)
        title = f"Imported {table.name}" if table.name in IMPORTED else title
        is_settings = table.name == "settings"
        also = f" Also read as: {', '.join(table.synonyms)}." if table.synonyms else ""
        lines = [
            f"## {title}\n",
            f"{table.meaning} At most {table.most_rows:,} rows.{also}\n",
            f"| {'Setting' if is_settings else 'Column'} | Meaning | Unit | Usual | If blank | Also read as |",
            "| --- | --- | --- | --- | --- | --- |",
        ]
        for name, column in (SETTINGS if is_settings else table.columns).items():
            blank = "*required*" if column.required else column.if_blank
            usual = span_text(column.usual.low, column.usual.high) if column.usual else ""
            lines.append(
                f"| `{name}` | {column.meaning} | {column.full_unit} | {usual} | {blank} "
                f"| {_synonyms(column.synonyms)} |"
            )
        parts.append("\n".join(lines) + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    Path(__file__).with_name("case-format.md").write_text(page(), encoding="utf-8")
