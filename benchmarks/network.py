"""The evaluator on the largest published network, against a plain arc LP."""

import linerplan
from benchmarks.measure import DATA, HEADER, has_data, measure, row, verdict
from benchmarks.plain import arc_lp
from linerplan.api.cases import with_services


def _europe_asia() -> linerplan.Case:
    case = linerplan.import_linerlib(DATA / "linerlib", "EuropeAsia")
    return with_services(case, DATA / "linerlib" / "published" / "EuropeAsia.csv")


def against_arc_lp() -> None:
    if not has_data("linerlib"):
        return
    print(HEADER)
    plain, ours = (
        measure(_europe_asia, arc_lp),
        measure(_europe_asia, linerplan.evaluate, repeats=3),
    )
    ratio = plain.seconds / ours.seconds
    row("EuropeAsia, plain arc LP", plain)
    row(
        "EuropeAsia, evaluate",
        ours,
        verdict(f"{ratio:.1f}× faster", "5×, 1 GB", ratio >= 5 and ours.megabytes < 1000),
    )
