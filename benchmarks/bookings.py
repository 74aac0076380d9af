"""import-bookings on seeded lists, as whole processes, beside Python's own reading of the rows."""

import csv
import json
import os
import random
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measure import verdict
from linerplan.sea.known_ports import ports_by_code

LANES, WEEKS, SEED = 5_000, 13, 2027
HEADER = [
    "Booking no", "Shipper", "Commodity", "ETD", "POL", "POD", "Equipment", "Qty", "Total freight",
    "Currency", "Total weight (kg)", "Contract", "Status",
]  # fmt: skip
_TYPES = ("20GP", "22G1", "40GP", "40HC", "45G1", "40RH")
_PLAIN_READING = (
    "import csv, sys; sum(1 for _ in csv.DictReader(open(sys.argv[1], encoding='utf-8')))"
)


def write_bookings(path: Path, count: int, *, is_untidy: bool) -> float:
    """Returns the boxes that count. An untidy list has names, clock times and decimal commas."""
    draw = random.Random(SEED)
    ports = draw.sample(sorted({x for x in ports_by_code().values() if x.is_main}, key=str), 120)
    names = [f"{x.names[0].upper()}, {x.country}" if is_untidy else x.codes[0] for x in ports]
    lanes = draw.sample([(a, b) for a in names for b in names if a != b], LANES)
    rates = [draw.uniform(500, 3000) for _ in lanes]
    days = [date(2027, 1, 4) + timedelta(days=n) for n in range(7 * WEEKS)]
    commas, shipped = str.maketrans(",.", ".,"), 0
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=";" if is_untidy else ",")
        writer.writerow(HEADER)
        for number in range(count):
            lane, boxes, day = draw.randrange(LANES), draw.randint(1, 6), draw.choice(days)
            money, is_cancelled = rates[lane] * boxes * draw.uniform(0.9, 1.1), draw.random() < 0.03
            clock = f"{draw.randrange(24):02}:{draw.randrange(60):02}:{draw.randrange(60):02}"
            writer.writerow([
                f"BK{number:08}", f"Shipper {draw.randrange(9999)}, Ltd", "General cargo",
                f"{day:%d.%m.%Y} {clock}" if is_untidy else day, *lanes[lane], draw.choice(_TYPES), boxes,
                f"{money:,.2f}".translate(commas) if is_untidy else f"{money:.2f}", "USD",
                boxes * draw.randint(8_000, 26_000), f"C{draw.randrange(300)}",
                "Cancelled" if is_cancelled else "Confirmed",
            ])  # fmt: skip
            shipped += boxes * (not is_cancelled)
    return shipped


def _process(*arguments: object) -> tuple[float, float, bytes]:
    """Its seconds, its peak megabytes and its output."""
    start = time.perf_counter()
    run = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(run, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, run
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, megabytes, output


def growth() -> None:
    print("| List | Rows | File, MB | Seconds | Peak MB | csv.DictReader, s | Against its target |")
    print("| --- " * 7 + "|")
    for is_untidy in (False, True):
        seconds = {}
        for count in (100_000, 1_000_000):
            with TemporaryDirectory() as folder:
                shipped = write_bookings(
                    file := Path(folder, "bookings.csv"), count, is_untidy=is_untidy
                )
                command = "-m", "linerplan", "import-bookings", file, "--json", "--out"
                runs = [_process(*command, Path(folder, f"case-{i}")) for i in range(3)]
                plain, size = _process("-c", _PLAIN_READING, file)[0], file.stat().st_size / 1e6
            assert json.loads(runs[0][2])["used"]["boxes"] == shipped
            seconds[count], peak = median(run[0] for run in runs), max(run[1] for run in runs)
            times = seconds[count] / seconds[100_000]
            is_met = seconds[count] <= 15 and peak <= 2_000 and times <= 12
            said = verdict(f"{times:.1f} times as long", "15 s, 2 GB and 12 times", is_met) * (
                count > 100_000
            )
            name = "Untidy" if is_untidy else "Plain"
            cells = f"{count:,} | {size:.0f} | {seconds[count]:.1f} | {peak:,.0f} | {plain:.1f}"
            print(f"| {name} | {cells} | {said} |", flush=True)
