"""What a design is asked to do, checked before any search begins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from linerplan.case.columns import fold
from linerplan.case.schema import Case, Service
from linerplan.designer.instance import Instance, build_instance
from linerplan.errors import refuse, suggest
from linerplan.plan.types import Plan


@dataclass(frozen=True)
class DesignRequest:
    case: Case
    instance: Instance
    start: tuple[Service, ...]
    """The kept services come first."""
    kept: int
    iterations: int | None
    seed: int
    save: Callable[[Plan], None] | None
    max_changes: int | None = None

    @classmethod
    def of(
        cls,
        case: Case,
        keep: Sequence[str],
        fresh: bool,
        iterations: int | None,
        seed: int,
        save: Callable[[Plan], None] | None,
        max_changes: int | None = None,
    ) -> "DesignRequest":
        names = {fold(service.service): service for service in case.services}
        wanted = [
            part for name in keep for part in ([name] if fold(name) in names else name.split(","))
        ]
        for name in wanted:
            if fold(name) not in names:
                remedy = (
                    suggest(name, (s.service for s in case.services))
                    if names
                    else "Give --services."
                )
                raise refuse(f"there is no service '{name}' to keep", remedy)
        kept = tuple(dict.fromkeys(names[fold(name)] for name in wanted))
        kept += tuple(
            service for service in case.services if service.must_call and service not in kept
        )
        start = (
            *kept,
            *(service for service in case.services if service not in kept and not fresh),
        )
        if (iterations is not None and iterations < 1) or seed < 0:
            raise refuse("iterations must be 1 or more, and the seed 0 or more")
        if max_changes is not None and max_changes < 0:
            raise refuse("max_changes must be 0 or more")
        if max_changes is not None and (fresh or not start):
            remedy = (
                "Leave out --fresh."
                if start or case.services
                else "Give --services, or leave it out."
            )
            raise refuse(
                "max_changes counts changes to today's services, and there are none", remedy
            )
        return cls(
            case, build_instance(case), start, len(kept), iterations, seed, save, max_changes
        )
