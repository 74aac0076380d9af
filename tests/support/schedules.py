"""An invented loop of six weeks across the Pacific, to be laid out as carriers do."""

import csv
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

SHIPS = ("Ada", "Berta", "Cora", "Dora", "Edda", "Flora")
PORTS = ("CNSHA", "KRPUS", "USLAX", "USOAK")
NAMES = dict(zip(PORTS, ("SHANGHAI", "BUSAN", "LOS ANGELES", "OAKLAND"), strict=True))
ZONES = dict(zip(PORTS, ("Asia/Shanghai", "Asia/Seoul", *["America/Los_Angeles"] * 2), strict=True))
_HOURS = ((8, 32), (80, 102), (414, 498), (534, 556))
_FIRST = datetime(2027, 1, 4)
TIMETABLE = [
    ("CNSHA", "Mon 08:00", "Tue 08:00"),
    ("KRPUS", "Thu 08:00", "Fri 06:00"),
    ("USLAX", "Thu 06:00", "Sun 18:00"),
    ("USOAK", "Tue 06:00", "Wed 04:00"),
]
FIGURES = {
    "vessels": "vessel,capacity,daily_cost,max_speed,design_speed,fuel_per_day / V,5000,20000,23,20,90",
    "demand": "origin,destination,volume,rate / CNSHA,USLAX,3000,1500 / USOAK,KRPUS,900,600",
}


def voyage(week, *, closing=True):
    """Its ship, its number, and each call's port and local times."""
    start = _FIRST + timedelta(weeks=week)
    hours = [*_HOURS, (8 + 6 * 168, 32 + 6 * 168)][: 4 + closing]
    calls = [
        (port, start + timedelta(hours=arrive), start + timedelta(hours=depart))
        for port, (arrive, depart) in zip((*PORTS, PORTS[0]), hours, strict=False)
    ]
    return SHIPS[week % 6], f"{week // 6 + 1:03}E", calls


def across(weeks=range(8), form="%Y-%m-%d", *, closing=True):
    """With five rows of header, the last of which has the usual clock times."""
    calls = voyage(0, closing=closing)[2]
    rows = [
        ["WEEK", "VESSEL NAME", "OPR", "VOYAGE"],
        ["", "", "", ""],
        ["", "", "", ""],
        ["", "", "", ""],
        ["", "", "", ""],
    ]
    chinese = dict(zip(PORTS, ("上海", "釜山", "洛杉矶", "奥克兰(美国)"), strict=True))
    for port, arrive, depart in calls:
        pairs = (chinese[port], ""), (f"{port[2:]}01", ""), (NAMES[port], ""), ("ETB", "ETD")
        for row, pair in zip(rows, (*pairs, (f"{arrive:%H:%M}", f"{depart:%H:%M}")), strict=True):
            row += pair
    for week in weeks:
        ship, number, calls = voyage(week, closing=closing)
        dates = [time.strftime(form) for _, *times in calls for time in times]
        rows.append([week + 1, ship, "XYZ", number, *dates])
    return rows


def call_rows(weeks=range(8), form="%Y-%m-%d %H:%M"):
    return [
        [ship, number, port, arrive.strftime(form), depart.strftime(form)]
        for ship, number, calls in map(voyage, weeks)
        for port, arrive, depart in calls
    ]


def stamp(event, time, port, kind="PLN"):
    when = time.replace(tzinfo=ZoneInfo(ZONES[port])).isoformat()
    return {"eventTypeCode": event, "eventClassifierCode": kind, "eventDateTime": when}


def reply(weeks=range(8), between=(datetime.min, datetime.max)):
    """Of Operational Vessel Schedules."""
    ships = {}
    for week in weeks:
        ship, number, calls = voyage(week, closing=week + 6 not in weeks)
        ships.setdefault(ship, []).extend(
            {
                "carrierImportVoyageNumber": number,
                "location": {"locationType": "UNLO", "UNLocationCode": port},
                "timestamps": [stamp("ARRI", arrive, port), stamp("DEPA", depart, port)],
            }
            for port, arrive, depart in calls
            if between[0] <= arrive <= between[1]
        )
    vessels = [{"vesselName": name, "transportCalls": calls} for name, calls in ships.items()]
    return [
        {"carrierServiceCode": "TP1", "carrierServiceName": "Pacific", "vesselSchedules": vessels}
    ]


def save(path, rows, delimiter=","):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def timetable(case, service="TP1"):
    def shown(moment):
        return moment and f"{datetime.fromisoformat(str(moment)):%a %H:%M}"

    return [(x.port, shown(x.arrive), shown(x.depart)) for x in case.calls_of[service]]
