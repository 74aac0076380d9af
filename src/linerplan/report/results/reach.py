"""The miles between the ports of a rotation."""

from linerplan.files.output.atomic import Value
from linerplan.report.columns import NAUTICAL_MILES, matrix_columns
from linerplan.report.presentation import Presentation
from linerplan.report.tables import Digest, Table
from linerplan.studies.results import Reach


def _miles(reach: Reach) -> Table:
    columns = matrix_columns(reach.ports, "amount", NAUTICAL_MILES)
    rows: list[list[Value]] = [
        [p, *row] for p, row in zip(reach.ports, reach.distances, strict=True)
    ]
    title = "Miles from each port (row) to each (column)"
    return Table("reach", title, columns, rows, is_matrix=True, overview_rows=12)


def _digest(reach: Reach, _width: int) -> Digest:
    return Digest("Reachable distances", f"{len(reach.ports)} ports", tables=[_miles(reach)])


REACH = Presentation[Reach](tables={"reach": _miles}, digest=_digest, ports=lambda x: x.ports)
