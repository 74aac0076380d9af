"""Which rows of links take a type of box, and which of them share a capacity."""

from collections import Counter
from collections.abc import Sequence

from linerplan.case.columns import fold
from linerplan.case.schema import Link

Haul = tuple[str, str, str]
"""Two ends and a name. The rows of one haul price the same train or truck for different types."""


def haul_of(link: Link) -> Haul:
    return link.origin, link.destination, fold(link.link or "")


def has_types(links: Sequence[Link]) -> bool:
    return any(link.box_type for link in links)


def taking(links: Sequence[Link], box_type: str | None) -> list[bool]:
    """By row. One with a blank type takes every type that has no row of its own in its haul."""
    own = {haul_of(link) for link in links if link.box_type and link.box_type == box_type}
    return [
        link.box_type == box_type if link.box_type else not own or haul_of(link) not in own
        for link in links
    ]


def capacity_holders(links: Sequence[Link]) -> list[int]:
    """By row, the first row whose capacity it shares, which is most often itself.

    A haul's rows share where they give the same capacity. Rows for one type never do, as they are
    separate offers: each type's first rows share, and so do their second.
    """
    holders = list(range(len(links)))
    offers, first = Counter[object](), dict[object, int]()
    for row, link in enumerate(links if has_types(links) else ()):
        if link.capacity is not None:
            room = haul_of(link), link.capacity
            offers[room, link.box_type] += 1
            holders[row] = first.setdefault((room, offers[room, link.box_type]), row)
    return holders
