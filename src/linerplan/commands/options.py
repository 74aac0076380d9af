"""Options that several commands share."""

from pathlib import Path

from linerplan.commands.types import Option, Pairs

# fmt: off
CASE = Option("CASE", str, "A folder of CSV files, a workbook, or example:NAME.", is_input=True)
ENCODING = Option("--encoding NAME", str, "Encoding of the CSV files, such as gbk, if not UTF-8.")
DECIMAL = Option("--decimal point|comma", str, "The decimal mark, where 1.234 is unclear.")
READING = [ENCODING, DECIMAL]

SET = Option("--set TARGET=VALUE", Pairs, "Change the case for this run, as in fuel_price=700. Repeatable.")
SCALE = Option("--scale TARGET=FACTOR", Pairs, "Multiply a target, as in demand.volume=1.1. Repeatable.")
CHANGES = [SET, SCALE]

JSON = Option("--json", bool, "Print the result as JSON.")
OUT = Option("--out PATH", list[Path], "Also save as .json, .xlsx, .html or a folder of CSVs. Repeatable.")
OUTPUTS = [JSON, OUT]

TIME_LIMIT = Option("--time-limit SECONDS", float, "For the whole command. Then it gives the best so far.", default=60)
SEED = Option("--seed N", int, "Seed of anything drawn at random.", default=0, min=0, max=2**31 - 1)
WORKERS = Option("--workers N", int, "Cores to use.", shown_default="all", min=1)
SEARCH = [TIME_LIMIT, SEED, WORKERS]
CLUSTER = Option("--cluster ADDRESS", str, "A Dask scheduler to run on.")

SCENARIOS = [
    Option("--risk WEIGHT", float, "With scenarios: the weight, 0 to 1, on their worst tail.", default=0),
    Option("--tail SHARE", float, "The share of the probability that makes the worst tail.", default=0.1),
    Option("--sample N", int, "Draw N scenarios from volume_sd and empties_sd."),
]

SERVICES = Option(
    "--services FILE", Path, "A services table, or a plan saved as JSON.", is_input=True, label="Services"
)
ROTATION = Option(
    "--rotation TEXT", str, "As '1 > 2 > 3 > 6 > 5 > 4', or in slot form as '1 2 3 0 0 6 5 4 0 0 1'.",
    label="Or a rotation", placeholder="As A > B > C, if the case has none",
)
BASELINE = Option(
    "--baseline ROTATION|FILE|cargo-first", str,
    "What to gain on: today's rotation or network, or the calls that suit laden cargo alone.",
    label="Compare with planning for cargo first", ticked="cargo-first",
)
CALL_WORTH = Option(
    "--call-worth", bool, "Also find the profit lost if each call alone is dropped.",
    label="Also find what each call is worth",
)

IMPORTED_CASE = Option("--out CASE", Path, "A folder or a .xlsx. One that exists is updated.", required=True)
HEADERS = Option("--headers FILE", Path, "What your headers mean: table,header,column. The case keeps it.")
# fmt: on
