"""What a box type on a link means, in words that the plain models share and the product does not."""

from linerplan.case.schema import Case, Link


def _same_haul(a: Link, b: Link) -> bool:
    return (a.origin, a.destination, a.link) == (b.origin, b.destination, b.link)


def types_on(case: Case, link: Link) -> set[str | None]:
    if link.box_type:
        return {link.box_type}
    every: set[str | None] = {kind.box_type for kind in case.box_types}
    return every - {x.box_type for x in case.links if _same_haul(x, link)} if every else {None}


def train_of(case: Case, row: int) -> int:
    """The first row with the same capacity in the haul. A type's second row is on a second train."""
    link = case.links[row]
    by_type: dict[str | None, list[int]] = {}
    for n, other in enumerate(case.links):
        if _same_haul(other, link) and other.capacity == link.capacity:
            by_type.setdefault(other.box_type, []).append(n)
    turn = by_type[link.box_type].index(row)
    return min(rows[turn] for rows in by_type.values() if turn < len(rows))
