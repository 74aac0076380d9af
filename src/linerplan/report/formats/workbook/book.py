"""The sheets of a result, in order: its overview, its tables, and each service's pro-forma."""

import io

from linerplan.files.output.xlsx import new_workbook
from linerplan.plan.result import Result
from linerplan.plan.types import Plan
from linerplan.report.formats.workbook.overview import overview
from linerplan.report.formats.workbook.pro_forma import pro_forma
from linerplan.report.formats.workbook.sheet_names import OVERVIEW, PRO_FORMA, sheet_name
from linerplan.report.formats.workbook.styles import Styles
from linerplan.report.formats.workbook.table_sheet import present_table, split, write_table
from linerplan.report.registry import digest_of, tables_of
from linerplan.report.wording import wording_of
from linerplan.studies.results import Alliance

_FOR_PROGRAMS = "summary"
"""The overview says the same to a person, so this sheet is hidden."""


def workbook_bytes(result: Result) -> bytes:
    digest, wording, buffer = digest_of(result), wording_of(result), io.BytesIO()
    tables = [part for table in tables_of(result) for part in split(table)]
    plan = result.plan if isinstance(result, Alliance) else result
    services = plan.services if isinstance(plan, Plan) else ()
    contents = [(table.name, table.title) for table in tables if table.name != _FOR_PROGRAMS]
    contents += [(f"{PRO_FORMA}…", "Each service on one page")] if services else []
    with new_workbook(buffer) as book:
        styles, taken = Styles(book), set[str]()
        overview(digest, contents, wording).write(
            book.add_worksheet(OVERVIEW), digest.title, styles
        )
        for table in tables:
            sheet = book.add_worksheet(table.name)
            if table.name == _FOR_PROGRAMS:
                write_table(sheet, table, wording, styles)
                sheet.hide()
            else:
                present_table(sheet, table, digest.title, wording, styles)
        if isinstance(plan, Plan):
            for service in services:
                sheet = book.add_worksheet(sheet_name(PRO_FORMA + service.service, taken))
                pro_forma(plan, service, wording).write(sheet, digest.title, styles, one_page=True)
    return buffer.getvalue()
