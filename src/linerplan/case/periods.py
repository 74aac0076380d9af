"""The spans of time that a weekly service is planned in, and how finely times are compared.

Three different things last a week. The calendar's week is `moments.WEEK_HOURS`, and the other two
are here.
"""

from linerplan.case.moments import MINUTE, WEEK_HOURS

HEADWAY_HOURS = WEEK_HOURS
"""From one ship of a service to the next. A round trip takes one headway for each ship."""
PERIOD_DAYS = 7
"""Volumes, costs and profit are counted over so long."""
GRACE_HOURS = MINUTE / 2
"""The one tolerance of lateness. Times are compared to the minute, so a box this late is in time."""
ROUNDING_HOURS = 5e-5
"""Of times that are saved to six decimals of a day.

A search that moves times aims at the limit itself, give or take this. If it spent the grace as well,
its plan could be late once saved.
"""
