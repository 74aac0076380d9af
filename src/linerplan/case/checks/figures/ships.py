"""A vessel's figures against each other, and against the ports."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from linerplan.case.checks.figures.causes import Expected, by_slip, cause_text
from linerplan.case.checks.figures.doubt import Doubt, exact, rough
from linerplan.case.checks.figures.scale import scale_of, teu_in_a_slot
from linerplan.case.schema import TABLES, Case, Vessel
from linerplan.case.usual import FEET, HOUR_FOR_DAY, MONTH_FOR_DAY, WEEK_FOR_DAY, Slip

_SPEED_MARGIN = 1.25
"""A line may well hold its ships somewhat below their design speed."""


@dataclass(frozen=True)
class BySize:
    """A rule of thumb for one column. A figure is doubted outside `least` to `most` times it."""

    column: str
    typical: Callable[[float, float], float]
    """From the TEU and the design speed."""
    least: float
    most: float
    slips: tuple[Slip, ...] = ()


_RULES = (
    BySize("draft", lambda teu, _: 1.25 * teu**0.27, 0.5, 1.7, (FEET,)),
    BySize("deadweight", lambda teu, _: 12 * teu, 0.25, 2.5),
    BySize("reefer_plugs", lambda teu, _: teu / 8, 0, 8),
    # Hire has been a fifth of this in a slump, and six times it in a boom.
    BySize("daily_cost", lambda teu, _: 60 * teu**0.7, 0.15, 6.5, (WEEK_FOR_DAY, MONTH_FOR_DAY)),
    BySize(
        "fuel_per_day", lambda teu, knots: 1.3e-4 * teu**0.55 * knots**3, 0.25, 4,
        (HOUR_FOR_DAY, WEEK_FOR_DAY),
    ),
    BySize("suez_fee", lambda teu, _: 1500 * teu**0.65, 0.15, 6),
    BySize("panama_fee", lambda teu, _: 400 * teu**0.8, 0.15, 6),
)  # fmt: skip


def ship_doubts(case: Case, doubted: Sequence[Doubt]) -> Iterator[Doubt]:
    """A figure that is `doubted` already is no measure for the others."""
    sizes = list(_against_size(case, [_Ship.of(case, v, doubted) for v in case.vessels]))
    yield from sizes
    vessels = [_Ship.of(case, vessel, (*doubted, *sizes)) for vessel in case.vessels]
    yield from _design_speed_against_limits(vessels)
    yield from _idle_fuel_against_fuel_at_sea(vessels)
    yield from _draft_against_ports(case)


@dataclass(frozen=True)
class _Ship:
    case: Case
    vessel: Vessel
    doubted: frozenset[str]

    @classmethod
    def of(cls, case: Case, vessel: Vessel, doubts: Sequence[Doubt]) -> "_Ship":
        own = (x.column for x in doubts if x.table == "vessels" and vessel in x.rows)
        return cls(case, vessel, frozenset(own))

    def trusted(self, name: str) -> float:
        """0 where the cell is blank or in doubt."""
        return 0 if name in self.doubted else getattr(self.vessel, name) or 0

    def expected(self, rule: BySize) -> Expected | None:
        settings = self.case.settings
        teu = self.trusted("capacity") * (teu_in_a_slot(settings) or 0)
        scale = scale_of(TABLES["vessels"].columns[rule.column], settings)
        typical = rule.typical(teu, self.trusted("design_speed"))
        if not (scale and typical and self.trusted(rule.column)):
            return None
        typical *= scale.factor
        return Expected(
            typical * rule.least / scale.slack, typical, typical * rule.most * scale.slack
        )

    def fits(self) -> dict[str, bool]:
        """For each column that can be judged, whether it suits the ship's size."""
        judged = ((rule.column, self.expected(rule)) for rule in _RULES)
        return {name: band.holds(self.trusted(name)) for name, band in judged if band}

    def misfit(self, name: str) -> float:
        band = self.expected(next(rule for rule in _RULES if rule.column == name))
        return band.misfit(self.trusted(name)) if band else 0

    def truer_capacity(self) -> float | None:
        """A capacity with a digit more or less, if two figures or more speak for it and none against."""
        fits = self.fits()
        for factor in (10, 0.1) if len(fits) > 1 and not all(fits.values()) else ():
            other = replace(
                self, vessel=replace(self.vessel, capacity=self.vessel.capacity * factor)
            )
            nearer = sum(other.misfit(name) < self.misfit(name) for name in fits)
            if all(other.fits().values()) and nearer > max(1, len(fits) / 2):
                return other.vessel.capacity
        return None


def _against_size(case: Case, ships: Sequence[_Ship]) -> Iterator[Doubt]:
    truer = {ship.vessel: size for ship in ships if (size := ship.truer_capacity())}

    def wrong_size(vessel: Vessel) -> str:
        slip = "a lost digit" if truer[vessel] > vessel.capacity else "a digit too many"
        return (
            f"{vessel.vessel} has {exact(vessel.capacity)} {case.settings.unit}, but its other "
            f"figures are those of a ship of {exact(truer[vessel])}, which looks like {slip}"
        )

    yield Doubt("vessels", "capacity", list(truer), wrong_size, "Check it against its source.")
    for rule in _RULES:
        odd = {
            ship.vessel: band
            for ship in ships
            if ship.vessel not in truer
            and (band := ship.expected(rule))
            and not band.holds(ship.trusted(rule.column))
        }
        against = "capacity and design_speed" if rule.column == "fuel_per_day" else "capacity"
        for slip, rows in by_slip(list(odd), rule.column, rule.slips, odd.__getitem__):
            remedy = slip.remedy.format(name=rule.column) if slip else "Check it."
            fault = partial(_out_of_size, case, rule.column, odd, slip)
            remedy += f" If it is right, check {against}."
            yield Doubt("vessels", rule.column, rows, fault, remedy, slip)


def _out_of_size(
    case: Case, name: str, bands: dict[Vessel, Expected], slip: Slip | None, vessel: Vessel
) -> str:
    value, typical = getattr(vessel, name), bands[vessel].typical
    ship = f"{exact(vessel.capacity)} {case.settings.unit}"
    if name == "fuel_per_day":
        ship += f" at {exact(vessel.design_speed or 0)} knots"
    return (
        f"{exact(value)} is far too {'high' if value > typical else 'low'} for a ship of {ship}, "
        f"where about {rough(typical)} is usual{cause_text(vessel, name, slip)}"
    )


def _design_speed_against_limits(ships: Sequence[_Ship]) -> Iterator[Doubt]:
    remedy = "Check the three speeds: fuel is reckoned from the design speed."
    designed = [(ship, knots) for ship in ships if (knots := ship.trusted("design_speed"))]
    yield Doubt(
        "vessels", "design_speed",
        [x.vessel for x, knots in designed if 0 < x.trusted("max_speed") * _SPEED_MARGIN < knots],
        lambda v: f"{exact(v.design_speed)} knots is far above the max_speed of {exact(v.max_speed)}",
        remedy,
    )  # fmt: skip
    yield Doubt(
        "vessels", "design_speed",
        [x.vessel for x, knots in designed if knots * _SPEED_MARGIN < x.trusted("min_speed")],
        lambda v: f"{exact(v.design_speed)} knots is far below the min_speed of {exact(v.min_speed)}",
        remedy,
    )  # fmt: skip


def _idle_fuel_against_fuel_at_sea(ships: Sequence[_Ship]) -> Iterator[Doubt]:
    yield Doubt(
        "vessels", "idle_fuel_per_day",
        [x.vessel for x in ships if 0 < x.trusted("fuel_per_day") < x.trusted("idle_fuel_per_day")],
        lambda v: (
            f"{exact(v.idle_fuel_per_day)} tonnes when idle is more than the {exact(v.fuel_per_day)} "
            "burnt at sea, where about a tenth of it is usual"
        ),
        "Check whether the two are swapped, or one has a digit wrong.",
    )  # fmt: skip


def _draft_against_ports(case: Case) -> Iterator[Doubt]:
    drafts = [port.draft for port in case.ports if port.kind == "port"]
    if drafts and None not in drafts and (deepest := max(filter(None, drafts), default=0)):
        yield Doubt(
            "vessels", "draft",
            [v for v in case.vessels if v.count != 0 and (v.draft or 0) > deepest],
            lambda v: (
                f"{v.vessel} draws {exact(v.draft)} metres and no port takes more than "
                f"{exact(deepest)}, so it can call nowhere"
            ),
            "Give the draft at which it sails on this trade, or correct the ports' drafts.",
        )  # fmt: skip
