"""Why a vessel has no passage between two ports."""

import math
from collections.abc import Iterable, Iterator

from linerplan.case.schema import Case, Distance, Vessel
from linerplan.errors import figure
from linerplan.sea.chart import places_of, set_aside, waters_for
from linerplan.sea.narrows import Waters, limits, names_in, title


def why_closed(case: Case, vessel: Vessel | None, origin: str, destination: str) -> str:
    """The cause and the remedy, in whole sentences, for two port ids with no open passage."""
    aside = set_aside(case)
    for ends in ((origin, destination), (destination, origin)):
        rows = [x for x in case.distances if (x.origin, x.destination) == ends and x not in aside]
        if rows:
            causes = dict.fromkeys(cause for row in rows for cause in _row(case, vessel, row))
            return _sentence(causes, "Add a row to distances for another way.")
    at = dict(places_of(case))
    start, end = at[origin], at[destination]
    if not start or not end:
        return _unplaced(case, vessel, [port for port in (origin, destination) if not at[port]])
    from linerplan.sea.routes import estimate

    # As last resorts, as few of the barred passages are taken as will do.
    waters = waters_for(case, vessel)
    miles, passed = estimate(start, (end,), Waters(frozenset(), waters.barred))
    if math.isinf(miles[0]) or not (needed := waters.barred & set(names_in(int(passed[0])))):
        return "No sea lane joins them. Add a row to distances."
    causes = dict.fromkeys(_barred(case, vessel, name) for name in sorted(needed))
    for name in waters.barred - needed:  # Any one of the other ways out might do instead.
        if math.isfinite(estimate(start, (end,), Waters(waters.barred - {name}))[0][0]):
            causes[_barred(case, vessel, name)] = None
    return _sentence(sorted(causes), "There is no way round: open it, or leave the port out.")


def _sentence(causes: Iterable[str], remedy: str) -> str:
    text = ", and ".join(causes)
    return f"The cause: {text}. {remedy}" if text else remedy


def _barred(case: Case, vessel: Vessel | None, name: str) -> str:
    if name in case.settings.closed_canals or not vessel:
        return f"{title(name)} is closed by closed_canals"
    return f"{vessel.vessel} has no {name}_fee, so it cannot pass {title(name)}"


def _row(case: Case, vessel: Vessel | None, row: Distance) -> Iterator[str]:
    waters = waters_for(case, vessel)
    for name in row.canal:
        if name in waters.barred:
            yield _barred(case, vessel, name)
        elif name == "kiel" and name in waters.tight and row.draft is None:
            yield f"{title(name)} {limits(name)}"
    if vessel and vessel.draft and row.draft is not None and row.draft < vessel.draft:
        yield (
            f"the passage of {figure(row.distance)} miles takes a draft of {row.draft:g} m "
            f"while {vessel.vessel} draws {vessel.draft:g} m"
        )


def _unplaced(case: Case, vessel: Vessel | None, ports: list[str]) -> str:
    """A port with no position is reached by a chain of rows, so its own closed rows count too."""
    causes = [
        f"{' and '.join(ports)} {'has' if len(ports) == 1 else 'have'} no position",
        "no chain of open rows in distances joins the two",
    ]
    own = (row for row in case.distances if row.origin in ports or row.destination in ports)
    closed = dict.fromkeys(cause for row in own for cause in _row(case, vessel, row))
    remedy = "Give a UN/LOCODE or a latitude and longitude, or add a row to distances."
    return _sentence([*causes, *list(closed)[:2]], remedy)
