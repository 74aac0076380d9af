"""A corridor's rotations, ranked by profit."""

from collections.abc import Iterable

from linerplan.files.output.atomic import Value
from linerplan.report.columns import ROTATION, weekly_money
from linerplan.report.presentation import Presentation
from linerplan.report.tables import Block, Column, Digest, Table
from linerplan.service.rotation import rotation_text
from linerplan.studies.results import Ranked, Ranking

RANKED = [
    Column("rank", "amount"), weekly_money("profit"), weekly_money("behind", title="Behind the best"),
    weekly_money("revenue"), weekly_money("cost"), Column("calls", "amount"), Column("vessel"),
    Column("ships", "amount"), ROTATION, Column("slots", title="In slot form"),
]  # fmt: skip


def in_common(texts: Iterable[str | None]) -> str | None:
    """What every row has in common is said once, above the table, to keep it narrow."""
    distinct = set(texts)
    return distinct.pop() if len(distinct) == 1 else None


def ranked_rows(rotations: tuple[Ranked, ...]) -> list[list[Value]]:
    return [
        [
            r.rank, r.profit, rotations[0].profit - r.profit, r.revenue, r.cost, r.calls, r.vessel, r.ships,
            rotation_text(r.rotation), r.slots,
        ]
        for r in rotations
    ]  # fmt: skip


def _rotations(ranking: Ranking) -> Table:
    return Table(
        "rotations", f"Rotations by profit, in {ranking.currency} a week", RANKED,
        ranked_rows(ranking.rotations), spare=("cost", "calls"), overview_rows=10, is_wide=True,
    )  # fmt: skip


def _digest(ranking: Ranking, _width: int) -> Digest:
    headline, facts, figures = f"{len(ranking.rotations):,} rotations", [], []
    if ranking.rotations:
        best = ranking.rotations[0]
        headline += f", the best earning {best.profit:,.0f} {ranking.currency} a week"
        facts.append(("Best", rotation_text(best.rotation)))
        figures.append((weekly_money("best_profit"), best.profit))
    proven = ranking.status == "optimal"
    status = "no other rotation beats these" if proven else "not proven: others may be better"
    facts.append(("Status", status))
    if ranking.infeasible:
        facts.append(
            ("Left out", f"{ranking.infeasible:,} of the rotations tried have no feasible plan")
        )
    hidden = ["slots", "revenue"]
    if vessel := in_common(r.vessel for r in ranking.rotations):
        facts.append(("Vessel", vessel))
        hidden.append("vessel")
    table = _rotations(ranking).without(*hidden)
    return Digest(ranking.case, headline, facts, [table], figures=figures)


def _page(ranking: Ranking, digest: Digest) -> list[Block]:
    from linerplan.report.charts.plots import ranking_figures

    return [*(ranking_figures(ranking) if ranking.rotations else ()), *digest.tables]


RANKING = Presentation[Ranking](
    tables={"rotations": _rotations},
    digest=_digest,
    page=_page,
    ports=lambda ranking: {port for ranked in ranking.rotations for port in ranked.rotation},
)
