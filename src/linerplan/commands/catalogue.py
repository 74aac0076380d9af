"""The commands, with their options, in the order in which help lists them."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from linerplan.commands import options as o
from linerplan.commands.types import Command, Option, Pairs

# fmt: off
_DECLARED = [
    Command("new", "Write a case to edit.", [
        Option("PATH", Path, "A new folder, or a name ending in .xlsx."),
        Option("--example NAME", str, "The example to start from.", default="six-ports"),
    ]),
    Command("desk", "Open the planning desk in the browser.", [
        Option("[CASE]", str, "A case to open. It is never written to."),
        Option("--port N", int, "To listen on.", default=0, shown_default="a free one", min=0, max=65535),
        Option("--folder PATH", Path, "Where edits and runs are kept."),
        Option("--no-browser", bool, "Only print the address."),
        *o.READING,
    ]),
    Command("check", "List every problem in a case, and what was understood.", [
        o.CASE, *o.CHANGES, *o.OUTPUTS, *o.READING,
    ]),
    Command("solve", "Choose the calls along the corridors, and plan the flows.", [
        o.CASE,
        Option("--method", Literal["mip", "enumerate"], "enumerate is the paper's way: solve every rotation.",
               default="mip"),
        o.BASELINE, o.CALL_WORTH, *o.SCENARIOS, o.CLUSTER, *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
    ], label="Choose the calls, vessel and ships along a corridor"),
    Command("evaluate", "Plan the flows of given rotations.", [
        o.CASE, o.ROTATION, o.SERVICES, o.CALL_WORTH,
        *o.SCENARIOS, o.CLUSTER, *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
    ], label="Plan the cargo and empties of given rotations"),
    Command("compare", "Show what changes between two plans or cases, or with --set.", [
        Option("A", str, "A plan saved as JSON, or a case to solve.", is_input=True),
        Option("[B]", str, "Another, or A again. --set changes only B.", is_input=True),
        replace(o.SERVICES, help="A table or saved plan for B to sail."),
        *o.SCENARIOS, *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
    ]),
    Command("reach", "Show the reachable distance matrix of a rotation.", [
        o.CASE, o.ROTATION, *o.CHANGES, *o.OUTPUTS, *o.READING,
    ]),
    Command("rank", "List rotations by profit.", [
        o.CASE,
        Option("--top N", int, "The best N.", shown_default="10", min=1),
        Option("--all", bool, "Every rotation of a small corridor."),
        Option("--random N", int, "N draws by the paper's Algorithm 1.", min=1),
        *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
    ]),
    Command("sweep", "Find the best plan for each value of some targets.", [
        o.CASE,
        Option("--vary TARGET=A,B,C", Pairs, "Values, or factors as x0.9. Several make a grid.", required=True),
        Option("--all", bool, "Also rank every rotation at each value."),
        *o.CHANGES, *o.OUTPUTS,
        replace(o.TIME_LIMIT, help="In all.", default=None, shown_default="60 a plan"),
        o.SEED, o.WORKERS, o.CLUSTER, *o.READING,
    ]),
    Command("import-schedules", "Make or update a case from carriers' schedules.", [
        Option("FILE...", list[Path], "Workbooks, CSV files or DCSA replies.", keyword="files"),
        o.IMPORTED_CASE,
        Option("--from DATE", str, "Leave out voyages that end before it.", keyword="start"),
        o.HEADERS, o.JSON, o.ENCODING,
    ]),
    Command("import-bookings", "Make a case's weekly demand from bookings and rates.", [
        Option("FILE...", list[Path], "Shipments, one a row: CSV files or workbooks.", keyword="files"),
        o.IMPORTED_CASE,
        Option("--rates FILE", list[Path], "A rate sheet. Repeatable."),
        Option("--from DATE", str, "The first day to count.", keyword="start"),
        Option("--to DATE", str, "The last day to count.", keyword="end"),
        Option("--by-contract", bool, "Give each contract rows of its own."),
        Option("--replace", bool, "Replace a demand that has rows. A copy is kept."),
        o.HEADERS, o.JSON, *o.READING,
    ]),
    Command("export-schedules", "Write a plan's dated voyages, to publish.", [
        Option("PLAN", Path, "A weekly plan, saved as JSON."),
        Option("--from DATE", str, "The first day on which a voyage may begin.", keyword="start", required=True),
        Option("--weeks N", int, "Each service has a voyage for each week.", required=True),
        Option("--out FILE", list[Path], ".json (DCSA), .xlsx, .csv or .ics. Repeatable.", required=True),
        Option("--carrier CODE", str, "The line's SMDG code, for DCSA.", default="XXX"),
    ]),
    Command("import-linerlib", "Convert a LINERLIB instance to a case.", [
        Option("FOLDER", Path, "LINERLIB's data folder."),
        Option("INSTANCE", str, "Such as Baltic or WorldSmall_Fixed_Sep."),
        Option("--out PATH", Path, "A new folder, or a name ending in .xlsx.", required=True),
        Option("--level base|high|low", str, "The size and cost of the fleet.", default="base"),
        Option("--transit-limits", bool, "Add its limits, and 48 hours for a connection."),
    ]),
    Command("design", "Build services from the fleet.", [
        o.CASE,
        replace(o.SERVICES, help="Start from this table or saved plan."),
        Option("--keep NAME", list[str], "A service to leave as it is. Repeatable.", label="Leave as they are"),
        Option("--fresh", bool, "Start from the kept services alone.",
               label="Start afresh, without the other services"),
        Option("--max-changes N", int, "Calls to add, drop or move, at most.", min=0,
               label="Calls to change, at most", placeholder="No limit"),
        replace(o.BASELINE, usage="--baseline FILE|cargo-first",
                help="What to gain on: today's network, or one designed for laden cargo alone."),
        Option("--iterations N", int, "Moves to try; repeats exactly.", min=1),
        Option("--checkpoint FILE", Path, "Where to save the best so far."),
        *o.CHANGES, *o.OUTPUTS,
        replace(o.TIME_LIMIT, help="In all.", default=None, shown_default="60"),
        o.SEED, o.WORKERS, o.CLUSTER, *o.READING,
    ], label="Build a network of services from the fleet"),
    Command("reposition", "Say what to do with empties, day by day, from today's stocks.", [
        o.CASE, o.SERVICES,
        Option("--previous FILE", Path, "Yesterday's plan, to keep close to.", is_input=True,
               label="Keep close to the plan"),
        *o.CHANGES, *o.OUTPUTS, o.TIME_LIMIT, o.WORKERS, *o.READING,
    ], label="Plan the empties day by day", is_dated=True),
    Command("alliance", "Compare carriers alone and pooled, and say who pays whom.", [
        o.CASE, *o.CHANGES, *o.OUTPUTS, *o.SEARCH, *o.READING,
    ], label="Pool several carriers, and say who pays whom"),
]
# fmt: on
COMMANDS = {command.name: command for command in _DECLARED}
