"""Every result fits 80 columns, with its figures whole."""

import io
from dataclasses import replace

import pytest
from rich.cells import cell_len

import linerplan
from linerplan.report.formats.terminal import show
from linerplan.report.registry import digest_of
from tests.support.cases import ROOT
from tests.support.results import KINDS, SERVICES, result_of


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(result, file=None):
    show(result, file := file or io.StringIO())
    return file.getvalue()


def assert_fits(result):
    text = shown(result)
    assert max(map(cell_len, text.splitlines())) <= 80
    blocks = text.split("\n\n")[1:]
    for table in (table for table in digest_of(result, 80).tables if table.rows):
        own = " ".join(block for block in blocks if block.startswith(table.title)).split()
        left_out = " ".join(own).partition("Not shown:")[2]
        for column, value in zip(table.columns, table.rows[0], strict=True):
            if column.is_figure and isinstance(value, int | float) and table.name != "problems":
                assert column.show(value) in own or (column.title or column.heading) in left_out


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_fits_a_pipe(kind):
    assert_fits(result_of(kind))


def test_long_and_wide_names_wrap(long_loop):
    assert_fits(long_loop)
    assert_fits(replace(long_loop, case="long/" * 40, services=long_loop.services[:1]))
    assert SERVICES[1][:6] in shown(long_loop)


def test_the_imports_fit(tmp_path):
    files, case = ROOT / "docs" / "tutorial", tmp_path / "line"
    with pytest.warns(linerplan.CaseWarning, match="taken for Cartagena"):
        assert_fits(linerplan.import_schedules(files / "Europe.csv", case))
        assert_fits(linerplan.import_bookings(files / "bookings.csv", case))


def test_a_wide_matrix_goes_on_below():
    reach = result_of("reach")
    heads = [line.split()[1:] for line in shown(reach).splitlines() if "From/to" in line]
    assert len(heads) > 1 and tuple(port for head in heads for port in head) == reach.ports


def test_a_wider_terminal_shows_what_a_narrow_one_says_it_left_out(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    narrow = shown(result_of("network"), Terminal())
    monkeypatch.setenv("COLUMNS", "140")
    wide = shown(result_of("network"), Terminal())
    assert "Leg at fault" in narrow and "At fault" not in narrow
    assert "Leg at fault" not in wide and "At fault" in wide
