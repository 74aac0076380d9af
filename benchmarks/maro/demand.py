"""The orders to come, from the orders so far. Any season is found in them, not given."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from benchmarks.maro.sight import Array

LONGEST_PERIOD = 366
LEAST_REPEAT = 14
"""Days that must have been seen twice before a period is believed."""
SMOOTHING_DAYS = 5
FADE = 0.9
"""How much of the last week's departure from the season is left after each day."""


def forecast_orders(ordered: Array, days: int) -> Array:
    """Orders by day from tomorrow, origin and destination: each lane keeps its share of the total."""
    shares = ordered.sum(axis=0) / max(ordered.sum(), 1)
    return forecast_total(ordered.sum(axis=(1, 2)), days)[:, None, None] * shares


def forecast_total(past: Array, days: int) -> Array:
    period = find_period(uniform_filter1d(past, SMOOTHING_DAYS))
    season = uniform_filter1d(_mean_cycle(past, period), SMOOTHING_DAYS, mode="wrap")
    fitted, ahead = np.split(np.resize(season, len(past) + days), [len(past)])
    departure = (past - fitted)[-7:].mean()
    return np.maximum(ahead + departure * FADE ** np.arange(1, days + 1), 0)


def find_period(past: Array) -> int:
    """The period whose mean cycle should predict best. It is 1 where there is no season."""

    def prediction_error(period: int) -> float:
        squares = np.sum((past - np.resize(_mean_cycle(past, period), len(past))) ** 2)
        # Akaike's final prediction error, since a longer cycle fits better by chance alone.
        return float(squares * (len(past) + period) / (len(past) - period))

    longest = min(len(past) - LEAST_REPEAT, LONGEST_PERIOD)
    return min(range(1, longest + 1), key=prediction_error, default=1)


def _mean_cycle(past: Array, period: int) -> Array:
    phase = np.arange(len(past)) % period
    return np.bincount(phase, past) / np.bincount(phase)
