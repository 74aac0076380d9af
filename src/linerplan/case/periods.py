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
"""Times are compared to the minute, so a box that is this late is still in time."""
