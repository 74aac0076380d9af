"""How hot each stretch of the annealing is, and how long.

The more moves a port will get, the hotter the start can be. Where there is time for far more than
one cooling needs, the search is heated and cooled several times.
"""

import math
from dataclasses import dataclass

from linerplan.designer.chain import StretchResult

_HOTTEST = 0.06
_FEW_MOVES_A_PORT, _ENOUGH_MOVES_A_PORT = 300, 30_000
_STRETCHES = 20
_LONGEST_SECONDS = 10
_START_UPS = 15  # A stretch is at least this many times as long as solving its network afresh.
_LEAST_MOVES = 500
_LADEN_ONLY_UNTIL = 0.55


@dataclass(frozen=True)
class Heat:
    """Temperatures, as shares of the margin on a shipload."""

    coldest: float
    least_hot: float
    usual_hot: float
    """With few moves a port. It rises with their square root."""


UNTIMED_HEAT, TIMED_HEAT = Heat(0.0006, 0.006, 0.004), Heat(0.0012, 0.035, 0.012)
"""Under transit limits one more call can lose whole lanes, so a search needs more heat to move at all."""


@dataclass
class Cooling:
    heat: Heat
    ports: int
    moves_left: int | None
    """For each chain; None if only time limits the search."""
    cooled: float = 0.0
    """How far the present cooling has come, from 0 to 1."""
    coolings: int = 0
    hot: float = 0.0
    moves_a_second: float = 0.0
    start_up_seconds: float = 0.0

    def next_stretch(self, seconds_left: float) -> tuple[tuple[float, float], int | None, float]:
        """Its first and last temperature, and its moves or its seconds."""
        heat = self.heat
        if self.moves_left is None and not self.moves_a_second:  # A short run to learn the pace.
            return (heat.least_hot, heat.least_hot), None, min(seconds_left / 30, _LONGEST_SECONDS)
        if self.cooled >= 1 - 1e-9:
            self.cooled, self.coolings = 0.0, self.coolings + 1
        left = self.moves_a_second * seconds_left if self.moves_left is None else self.moves_left
        enough, rest = _ENOUGH_MOVES_A_PORT * self.ports, 1 - self.cooled
        length = left / (rest + max(0, math.floor(left / enough - rest)))
        if self.cooled < 0.3:
            plenty = length / self.ports / _FEW_MOVES_A_PORT
            self.hot = min(max(heat.usual_hot * math.sqrt(plenty), heat.least_hot), _HOTTEST)
        if self.moves_left is None:
            seconds = max(
                min(length / self.moves_a_second / _STRETCHES, _LONGEST_SECONDS),
                _START_UPS * self.start_up_seconds,
            )
            moves = min(seconds * self.moves_a_second, length * rest)
        else:
            moves = math.ceil(min(max(length / _STRETCHES, _LEAST_MOVES), length * rest, left))
        first, self.cooled = self.cooled, min(1.0, self.cooled + moves / length)
        temperatures = (
            self.hot * (heat.coldest / self.hot) ** first,
            self.hot * (heat.coldest / self.hot) ** self.cooled,
        )
        if self.moves_left is None:
            return temperatures, None, moves / self.moves_a_second
        self.moves_left -= int(moves)
        return temperatures, int(moves), math.inf

    @property
    def ignores_empties(self) -> bool:
        """Whether the stretch just planned may ignore empties, which makes its moves much cheaper.

        The hot part of a cooling settles only the outline of the network. Every other cooling
        heeds the empties throughout, for cases where they decide that outline.
        """
        return self.coolings % 2 == 0 and 0 < self.cooled <= _LADEN_ONLY_UNTIL

    def learn(self, results: list[StretchResult]) -> None:
        pace = sum(x.moves for x in results) / max(sum(x.seconds for x in results), 1e-6)
        self.moves_a_second = max(pace, 1.0)
        self.start_up_seconds = max(result.start_up_seconds for result in results)
