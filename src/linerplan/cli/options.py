"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

CaseArgument = Annotated[
    str,
    Argument(
        metavar="CASE",
        help="A folder of CSV files, a workbook, or example:NAME.",
        show_default=False,
    ),
]
Set = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="TARGET=VALUE",
        help="Change the case for this run, as in fuel_price=700. Repeatable.",
    ),
]
Scale = Annotated[
    list[str] | None,
    Option(
        "--scale",
        metavar="TARGET=FACTOR",
        help="Multiply a target, as in demand.volume=1.1. Repeatable.",
    ),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="Encoding of the CSV files, such as gbk, if not UTF-8.")
]
Decimal = Annotated[
    str | None, Option(metavar="point|comma", help="The decimal mark, where 1.234 is unclear.")
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Out = Annotated[
    list[Path] | None,
    Option(
        "--out",
        metavar="PATH",
        help="Also save as .json, .xlsx, .html or a folder of CSVs. Repeatable.",
    ),
]
TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="For the whole command. Then it gives the best so far.")
]
Seed = Annotated[
    int, Option(metavar="N", min=0, max=2**31 - 1, help="Seed of anything drawn at random.")
]
Workers = Annotated[
    int | None, Option(metavar="N", min=1, help="Cores to use.", show_default="all")
]
Rotation = Annotated[
    str | None,
    Option(
        metavar="TEXT",
        help="As '1 > 2 > 3 > 6 > 5 > 4', or in slot form as '1 2 3 0 0 6 5 4 0 0 1'.",
    ),
]
Services = Annotated[
    Path | None, Option(metavar="FILE", help="A services table, or a plan saved as JSON.")
]
Baseline = Annotated[
    str | None,
    Option(
        metavar="ROTATION|FILE|cargo-first",
        help="What to gain on: today's rotation or network, or the calls that suit laden cargo alone.",
    ),
]
NetworkBaseline = Annotated[
    str | None,
    Option(
        metavar="FILE|cargo-first",
        help="What to gain on: today's network, or one designed for laden cargo alone.",
    ),
]
CallWorth = Annotated[
    bool, Option("--call-worth", help="Also find the profit lost if each call alone is dropped.")
]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler to run on.")]
Risk = Annotated[
    float, Option(metavar="WEIGHT", help="With scenarios: the weight, 0 to 1, on their worst tail.")
]
Tail = Annotated[
    float, Option(metavar="SHARE", help="The share of the probability that makes the worst tail.")
]
Sample = Annotated[
    int | None, Option(metavar="N", help="Draw N scenarios from volume_sd and empties_sd.")
]
ImportedCase = Annotated[
    Path, Option("--out", metavar="CASE", help="A folder or a .xlsx. One that exists is updated.")
]
Headers = Annotated[
    Path | None,
    Option(metavar="FILE", help="What your headers mean: table,header,column. The case keeps it."),
]
