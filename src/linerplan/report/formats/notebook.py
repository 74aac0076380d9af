"""A result as a piece of HTML for a notebook. It has no style sheet, so it restyles nothing else."""

from html import escape

from linerplan.errors import printable
from linerplan.plan.result import Result
from linerplan.report.registry import digest_of
from linerplan.report.tables import Table

_MOST_ROWS, _MOST_COLUMNS, _MOST_WARNINGS = 20, 16, 8
_LEFT, _RIGHT = ' style="text-align:left"', ' style="text-align:right"'


def notebook_html(result: Result) -> str:
    digest = digest_of(result)
    facts = "".join(
        f"<tr><th{_LEFT}>{_text(label)}</th><td{_LEFT}>{_text(fact)}</td></tr>"
        for label, fact in digest.facts
    )
    warnings = [f"Warning: {warning}" for warning in digest.warnings[:_MOST_WARNINGS]]
    if (more := len(digest.warnings) - _MOST_WARNINGS) > 0:
        warnings.append(f"And {more:,} more in .warnings")
    tables = [table for table in digest.tables if table.rows or table.if_empty]
    return "\n".join(
        [
            # The classes keep a notebook from setting the text between two $ signs as a formula.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><strong>{_text(digest.title)}: {_text(digest.headline)}</strong></p>",
            f"<table>{facts}</table>",
            *(f"<p>{_text(warning)}</p>" for warning in warnings),
            *(_table(table, is_open=table is tables[0]) for table in tables),
            "</div>",
        ]
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _table(table: Table, *, is_open: bool) -> str:
    if not table.rows:
        return f"<p>{_text(table.if_empty)}</p>"
    columns, rows = table.columns[:_MOST_COLUMNS], list(table.rows[:_MOST_ROWS])
    if table.ends_in_total:
        rows[-1] = table.rows[-1]
    sides = [_RIGHT if column.is_figure else _LEFT for column in columns]
    head = "".join(
        f"<th{side}>{_text(c.heading)}</th>" for c, side in zip(columns, sides, strict=True)
    )
    body = "".join(
        "<tr>"
        + "".join(
            f"<td{side}>{_text(c.show(x))}</td>"
            for c, side, x in zip(columns, sides, row, strict=False)
        )
        + "</tr>"
        for row in rows
    )
    notes = [table.note]
    if len(rows) < len(table.rows):
        notes.append(f"{len(rows)} of {len(table.rows):,} rows are shown.")
    if len(columns) < len(table.columns):
        notes.append(f"{len(columns)} of {len(table.columns):,} columns are shown.")
    if notes[1:]:
        notes.append("linerplan.to_frames gives whole tables.")
    note = _text(" ".join(notes).strip())
    return (
        f"<details{' open' * is_open}>"
        f'<summary style="display:list-item;cursor:pointer">{_text(table.title)}</summary>'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        f"{note and f'<p>{note}</p>'}</details>"
    )
