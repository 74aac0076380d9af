"""The scenarios to plan for, from the table or drawn at random, and how their profits are weighed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from linerplan.arrays import Floats
from linerplan.case.boxes import boxes_of
from linerplan.case.scenarios import grouped, probability_of, under
from linerplan.case.schema import Case, Change
from linerplan.case.targets import parse_target, rows_of
from linerplan.errors import refuse

MOST_SCENARIOS = 10_000


@dataclass(frozen=True)
class Future:
    """A recipe for a case, which is far smaller to keep and to send than the case itself."""

    name: str
    probability: float
    changes: tuple[Change, ...] = ()
    seed: tuple[int, ...] = ()
    """Of the noise on volumes and empties, if there is any."""

    def case(self, base: Case) -> Case:
        case = under(base, self.changes)
        return (
            _with_noise(case, np.random.default_rng(self.seed), boxes_of(base).whole)
            if self.seed
            else case
        )


def _with_noise(case: Case, rng: np.random.Generator, whole: bool) -> Case:
    """Independent normal draws. A volume stops at 0."""

    def drawn(rows: Sequence[Any], name: str, least: float) -> tuple[Any, ...]:
        def draw(row: Any, noise: float) -> Any:
            value = max(least, (getattr(row, name) or 0) + noise * getattr(row, f"{name}_sd"))
            return replace(row, **{name: float(round(value)) if whole else value})

        noises = rng.standard_normal(len(rows)).tolist()
        return tuple(
            draw(row, noise) if getattr(row, f"{name}_sd") else row
            for row, noise in zip(rows, noises, strict=True)
        )

    return replace(
        case,
        demand=drawn(case.demand, "volume", 0),
        ports=drawn(case.ports, "empties", -np.inf),
        port_boxes=drawn(case.port_boxes, "empties", -np.inf),
    )


def listed_futures(case: Case) -> list[Future]:
    chances = [probability_of(rows) or 0.0 for rows in grouped(case)]
    return [
        Future(rows[0].scenario, p / sum(chances), tuple(rows))
        for rows, p in zip(grouped(case), chances, strict=True)
    ]


def draw_futures(case: Case, count: int, seed: int, stream: int) -> list[Future]:
    """Each draw takes a scenario of the table, if there is one, by its probability, and adds noise."""
    listed = listed_futures(case) or [Future("", 1.0)]
    picks = np.random.default_rng([seed, stream]).choice(
        len(listed), count, p=[f.probability for f in listed]
    )
    return [
        Future(
            f"{listed[pick].name} draw {i}".strip(),
            1 / count,
            listed[pick].changes,
            (seed, stream, i),
        )
        for i, pick in enumerate(picks.tolist(), 1)
    ]


@dataclass(frozen=True)
class Outlook:
    base: Case
    futures: tuple[Future, ...]
    risk: float
    tail: float
    seed: int | None
    """Of the sample, if the futures are one."""

    @classmethod
    def of(cls, case: Case, risk: float, tail: float, sample: int | None, seed: int) -> "Outlook":
        if not (0 <= risk <= 1 and 0 < tail <= 1):
            raise refuse(
                "the risk or the tail is out of range",
                "Give a risk from 0 to 1, and a tail above 0 and up to 1.",
            )
        count = len(grouped(case)) if sample is None else sample
        if not 1 <= count <= MOST_SCENARIOS or seed < 0:
            raise refuse(
                f"there are {count:,} scenarios, with seed {seed}",
                f"Use 1 to {MOST_SCENARIOS:,}, and a seed of 0 or more.",
            )
        if sample is None:
            return cls(case, tuple(listed_futures(case)), risk, tail, None)
        spreads = (
            [x.volume_sd for x in case.demand]
            + [x.empties_sd for x in case.ports]
            + [x.empties_sd for x in case.port_boxes]
        )
        if not any(spreads):
            raise refuse(
                "--sample has nothing to draw from",
                "Fill in volume_sd in demand, or empties_sd in ports.",
            )
        return cls(case, tuple(draw_futures(case, sample, seed, 0)), risk, tail, seed)

    @cached_property
    def chances(self) -> Floats:
        return np.array([future.probability for future in self.futures])

    @cached_property
    def cases(self) -> list[Case]:
        """Every scenario at once, which only a case small enough to choose calls for can afford."""
        return [future.case(self.base) for future in self.futures]

    @property
    def weighted_cases(self) -> list[tuple[Case, float]]:
        return list(zip(self.cases, self.chances.tolist(), strict=True))

    def tail_mean(self, profits: Floats) -> float:
        """Conditional value at risk: the mean over the worst `tail` of the probability."""
        order = np.argsort(profits)
        weights = np.diff(np.minimum(np.cumsum(self.chances[order]), self.tail), prepend=0)
        return float(weights[weights > 0] @ profits[order][weights > 0]) / self.tail

    def objective(self, profits: Floats) -> float:
        if not np.isfinite(profits).all():
            return float(profits[~np.isfinite(profits)].min())
        return (1 - self.risk) * float(self.chances @ profits) + self.risk * self.tail_mean(profits)

    @cached_property
    def average(self) -> Case:
        """Each figure at its mean. One that is blank in any scenario stays blank."""
        case = under(self.base, ())
        sums: dict[tuple[str, str], Any] = dict.fromkeys(self._varying, 0.0)
        for future in self.futures:
            changed = future.case(self.base)
            for table, name in sums:
                figures = [getattr(row, name) for row in rows_of(changed, table)]
                zero = name == "empties" and table == "ports"
                sums[table, name] += future.probability * np.array(
                    [x or 0 if zero else x for x in figures], float
                )
        for (table, name), means in sums.items():
            values = [None if np.isnan(x) else round(x, 9) for x in means.tolist()]
            rows = getattr(case, table)
            new: dict[str, Any] = {
                table: replace(rows, **{name: values[0]})
                if table == "settings"
                else tuple(replace(row, **{name: x}) for row, x in zip(rows, values, strict=True))
            }
            case = replace(case, **new)
        return case

    @cached_property
    def _varying(self) -> list[tuple[str, str]]:
        texts = {
            change.target for future in self.futures for change in future.changes if change.target
        }
        targets = {(target.table, target.column.name) for target in map(parse_target, texts)}
        noisy = {("demand", "volume"), ("ports", "empties"), ("port_boxes", "empties")}
        return sorted(targets | noisy if self.seed is not None else targets)

    @property
    def ship_prices_vary(self) -> bool:
        return any(
            name in ("fuel_price", "carbon_price", "daily_cost") for _, name in self._varying
        )
