"""A result as one HTML file that needs no network and runs no script."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from linerplan.errors import printable
from linerplan.plan.result import Result
from linerplan.plan.types import Plan
from linerplan.report.charts import plots as charts
from linerplan.report.charts.comparison import comparison_blocks
from linerplan.report.charts.drawing import Figure
from linerplan.report.charts.stocks import dated_blocks
from linerplan.report.registry import digest_of, tables_of
from linerplan.report.results.dated_comparison import DatedComparison
from linerplan.report.results.plan.page import Block, Card, plan_blocks
from linerplan.report.tables import Digest, Marked
from linerplan.repositioner.types import DatedPlan
from linerplan.studies.compare.types import Comparison
from linerplan.studies.results import Alliance, Ranking, Sweep


def _blocks(result: Result, digest: Digest) -> list[Block]:
    if isinstance(result, Plan):
        return list(plan_blocks(result, digest))
    if isinstance(result, DatedPlan):
        return list(dated_blocks(result, digest))
    if isinstance(result, Comparison):
        return list(comparison_blocks(result, digest))
    if isinstance(result, Alliance):
        gains = {member.carrier: member.shapley - member.alone for member in result.carriers}
        shares = charts.bars(
            "Each carrier's share of the gain", gains, f"{result.currency} a week, Shapley split"
        )
        return [
            digest.tables[0],
            shares,
            *digest.tables[1:-1],
            *plan_blocks(result.plan, digest_of(result.plan)),
        ]
    if isinstance(result, Ranking) and result.rotations:
        return [*charts.ranking_figures(result), *digest.tables]
    if isinstance(result, Sweep):
        return [
            *digest.tables,
            *charts.sweep_figures(result),
            *(table.keep() for table in tables_of(result) if table.name == "rotations"),
        ]
    return list(digest.tables)


def page_html(result: Result) -> str:
    def finish(value: object) -> object:
        return printable(value) if type(value) is str else value

    jinja = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=finish,
    )
    jinja.tests |= {
        "figure": lambda b: isinstance(b, Figure),
        "marked": lambda value: isinstance(value, Marked),
        "card": lambda b: isinstance(b, Card),
    }
    template = jinja.from_string(
        (files("linerplan.report.formats") / "page.html").read_text("utf-8")
    )
    digest = digest_of(result)
    return template.render(
        digest=digest,
        blocks=_blocks(result, digest),
        is_weekly=not isinstance(result, DatedPlan | DatedComparison),
        has_map=isinstance(result, Plan | Alliance | Comparison),
    )
