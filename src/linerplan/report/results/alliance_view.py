"""An alliance as plain data for the desk's page: who pays whom, over the view of the pooled plan."""

from dataclasses import replace

from linerplan.report.charts.atlas import Data
from linerplan.report.formats.view import digest_view, view_of
from linerplan.report.registry import digest_of
from linerplan.report.tables import Table
from linerplan.studies.results import Alliance


def alliance_view(alliance: Alliance) -> Data:
    digest, pooled = digest_of(alliance), view_of(alliance.plan)
    of_the_plan = {table["name"] for table in pooled["tables"]}
    tables: dict[str, Table] = {}
    for table in (table for table in digest.tables if table.name not in of_the_plan):
        # The tables of the least-core split follow those of the Shapley split, under the same names.
        name = f"least_core_{table.name}" if table.name in tables else table.name
        tables[name] = replace(table, name=name)
    due = "; ".join(
        f"{payment.payer} pays {payment.payee} {payment.amount:,.0f} {alliance.currency} a week"
        for payment in alliance.payments
        if payment.split == "shapley"
    )
    facts = [("Shapley split", due or "no payments are due"), *digest.facts]
    own = digest_view(replace(digest, facts=facts), list(tables.values()))
    return pooled | own | {"tables": [*own["tables"], *pooled["tables"]]}
