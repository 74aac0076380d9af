import warnings
from dataclasses import dataclass
from itertools import count

import pytest

import linerplan
from tests.support.cases import write_tables


@dataclass
class Imported:
    result: object
    case: linerplan.Case

    @property
    def lanes(self):
        """By ends and type: the volume, the rate and the weight."""
        return {
            " ".join(filter(None, (x.origin, x.destination, x.box_type, x.contract))): (
                x.volume,
                x.rate,
                x.weight,
            )
            for x in self.case.demand
        }

    @property
    def said(self):
        return "\n".join(self.result.warnings)


@pytest.fixture
def imported(tmp_path):
    """Imports lists given as text, into a new case or into one with the tables `case`."""
    numbers = count()

    def run(*lists, rates=None, case=None, **options):
        folder = tmp_path / str(next(numbers))
        files = {f"bookings{i or ''}": text for i, text in enumerate(lists)}
        write_tables(folder, **files, **({"rates": rates} if rates else {}))
        if case:
            write_tables(folder / "case", **case)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", linerplan.CaseWarning)
            result = linerplan.import_bookings(
                [folder / f"{name}.csv" for name in files], folder / "case",
                rates=rates and folder / "rates.csv", **options,
            )  # fmt: skip
            return Imported(result, linerplan.read_case(folder / "case"))

    return run
