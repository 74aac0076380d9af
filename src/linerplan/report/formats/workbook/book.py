"""The sheets of a result, in order: its overview, its tables, and each service's pro-forma."""

import io

from linerplan.files.output.xlsx import new_workbook
from linerplan.plan.result import Result
from linerplan.report.formats.workbook.digests import overview, pro_forma
from linerplan.report.formats.workbook.sheet_names import OVERVIEW, PRO_FORMA, sheet_name
from linerplan.report.formats.workbook.styles import Styles
from linerplan.report.formats.workbook.table_sheet import present_table, split, write_table
from linerplan.report.registry import presentation_of
from linerplan.report.tables import SUMMARY
from linerplan.report.wording import wording_of


def workbook_bytes(result: Result) -> bytes:
    presentation = presentation_of(result)
    digest, wording, buffer = presentation.digest_of(result), wording_of(result), io.BytesIO()
    tables = [part for table in presentation.tables_of(result) for part in split(table)]
    services = presentation.pro_formas(result)
    contents = [(table.name, table.title) for table in tables if table.name != SUMMARY]
    contents += [(f"{PRO_FORMA}…", "Each service on one page")] if services else []
    with new_workbook(buffer) as book:
        styles, taken = Styles(book), set[str]()
        overview(digest, contents, wording).write(
            book.add_worksheet(OVERVIEW), digest.title, styles
        )
        for table in tables:
            sheet = book.add_worksheet(table.name)
            if table.name == SUMMARY:  # The overview says the same to a person.
                write_table(sheet, table, wording, styles)
                sheet.hide()
            else:
                present_table(sheet, table, digest.title, wording, styles)
        for service in services:
            sheet = book.add_worksheet(sheet_name(PRO_FORMA + service.title, taken))
            pro_forma(service, wording).write(sheet, digest.title, styles, one_page=True)
    return buffer.getvalue()
