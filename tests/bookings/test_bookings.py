"""Hand-worked booking lists."""

import pytest

import linerplan

HEAD = "date,origin,destination,volume,rate"
GOOD = "2027-01-04,SGSIN,ZADUR,10,1000 / 2027-01-17,SGSIN,ZADUR,10,1000"
TYPED = {"ports": "port / SGSIN / ZADUR", "box_types": "box_type,slots / 20GP,1 / 40HC,2"}


def test_means_are_over_the_span_and_the_boxes(imported):
    done = imported(
        f"{HEAD},weight / 2027-01-10,SGSIN,ZADUR,1,1000,10 / 2027-01-18,SGSIN,ZADUR,3,2000,20"
        " / 2027-01-11,ZADUR,SGSIN,,500, / 2027-01-19,SGSIN,ZADUR,4,,"
    )
    # Sunday the 10th ends the first of three weeks, which have 1, 0 and 7 boxes.
    assert done.lanes == {"SGSIN ZADUR": (2.67, 1750, 17.5), "ZADUR SGSIN": (0.33, 500, None)}
    assert [lane.volume_sd for lane in done.case.demand] == [3.79, 0.58]
    result = done.result
    assert (result.first_day, result.last_day, result.weeks) == ("2027-01-04", "2027-01-24", 3)
    assert (result.used.money, result.unpriced.boxes) == (7500, 4)


@pytest.mark.parametrize(
    ("row", "reason", "boxes", "money"),
    [
        ("soon,SGSIN,ZADUR,5,100", "date cannot be read", 5, 500),
        ("2027-02-30,SGSIN,ZADUR,5,100", "date cannot be read", 5, 500),
        ("2027-01-05,SGSIN,ZADUR,five,100", "volume is not a number", 0, 0),
        ("2027-01-05,SGSIN,ZADUR,-5,100", "volume is not a number", 0, 0),
        ("2027-01-05,SGSIN,ZADUR,1e999,100", "volume is not a number", 0, 0),
        ("2027-01-05,SGSIN,ZADUR,m²,100", "volume is not a number", 0, 0),
        ("2027-01-05,SGSIN,,5,100", "lacks a port", 5, 500),
        ("2027-01-05,#N/A,ZADUR,5,100", "lacks a port", 5, 500),
        ("2027-01-05,SGSIN,> ZADUR,5,100", "lacks a port", 5, 500),
        ("2027-01-05,SGSIN,TBA,5,100", "lacks a port", 5, 500),
        ("2027-01-05,SGSIN,Singapore,5,100", "one port", 5, 500),
        ("2027-01-05,SGSIN,ZADUR,5,1,500", "more cells", 0, 0),
        ('2027-01-05,"SGSIN,ZADUR,5,100', "never closed", 0, 0),
    ],
)
def test_a_bad_row_is_accounted_for_and_stops_no_other(imported, row, reason, boxes, money):
    done = imported(f"{HEAD} / {GOOD} / {row} / {GOOD}")
    assert done.lanes == {"SGSIN ZADUR": (20, 1000, None)}
    (out,) = done.result.left_out
    assert reason in out.reason and "bookings.csv, row 4" in done.said
    assert (out.first_rows, out.rows, out.boxes, out.money) == ((4,), 1, boxes, money)
    read = done.result.read
    assert (read.rows, read.boxes, read.money) == (5, 40 + boxes, 40_000 + money)


def test_two_unclosed_quotes_do_not_swallow_the_rows_between_but_an_address_may_have_lines(
    imported,
):
    rows = ['"A', "B", '"C', '"12 Quay St,\nDurban"']
    done = imported(
        " / ".join([f"shipper,{HEAD}", *(f"{x},2027-01-04,SGSIN,ZADUR,1,900" for x in rows)])
    )
    assert (done.result.used.rows, done.result.left_out[0].first_rows) == (2, (2, 4))


@pytest.mark.parametrize(
    "status", ["Cancelled", "CANCELED BY SHIPPER", "cxl", "CANC", "No-show", "已取消"]
)
def test_a_cancelled_row_is_left_out_and_brings_no_port(imported, status):
    kept = "2027-01-04,SGSIN,ZADUR,10,1000"
    done = imported(
        f"{HEAD},Booking status / {kept},Confirmed / {kept},Not cancelled / {kept},"
        f" / 2027-03-01,SGSIN,NLRTM,7,100,{status}"
    )
    assert done.lanes == {"SGSIN ZADUR": (30, 1000, None)}
    assert [(x.reason, x.boxes) for x in done.result.left_out] == [("it is cancelled", 7)]
    assert done.result.ports_added == ("SGSIN", "ZADUR")


def test_a_weight_that_no_case_could_hold_is_not_written(imported):
    rows = (f"2027-01-04,SGSIN,ZADUR,1,900,{tonnes}" for tonnes in (14, 14000, 0, "１６"))
    done = imported(" / ".join([f"{HEAD},weight (t)", *rows]))
    assert done.lanes == {"SGSIN ZADUR": (4, 900, 15)} and "row 3, column weight" in done.said


def test_totals_repeated_headers_and_empties_are_no_bookings(imported):
    head = f"Shipper,{HEAD},F/E"
    done = imported(
        f"{head} / Total,2027-01-04,SGSIN,ZADUR,10,1000,F / {head} / X,2027-01-05,ZADUR,SGSIN,4,,E"
        " / Total,,,,14,1000 / Source: the booking system"
    )
    assert done.lanes == {"SGSIN ZADUR": (10, 1000, None)}
    assert [(x.rows, x.boxes) for x in done.result.left_out] == [(3, 0), (1, 4)]


@pytest.mark.parametrize(
    ("cell", "words"), [("n/a", "not a number"), ("-900", "not a number"), ("EUR 900", "9,000 EUR")]
)
def test_a_bad_price_loses_no_boxes(imported, cell, words):
    done = imported(f"{HEAD} (USD) / {GOOD} / 2027-01-05,SGSIN,ZADUR,10,{cell}")
    assert done.lanes == {"SGSIN ZADUR": (15, 1000, None)}
    assert "row 4, column rate" in done.said and words in done.said


@pytest.mark.parametrize(
    ("header", "cells", "rate", "weight", "words"),
    [
        ("total_freight", (1000, 3000), 1000, None, ""),
        ("Freight total (USD)", ('"1,000.00"', '"3,000.00"'), 1000, None, ""),
        ("Revenue", (1000, 3000), 1000, None, ""),
        ("Freight", (1000, 3000), 1000, None, "grow with the boxes, so each is taken as the total"),
        ("Freight", (1000, 1000), 1000, None, ""),
        ("Freight", (1000, 1800), 1600, None, "taken for one box"),
        ("Rate", (1000, 3000), 2500, None, "grow with the boxes as totals do"),
        ("Total freight per box", (1000, 3000), 2500, None, ""),
        ("Weight", (20, 60), None, 20, "too heavy for one box"),
        ("Gross weight", (20000, 60000), None, 20, "kilograms"),
        ("Total weight", ("20000 kg", "60 t"), None, 20, ""),
        ("Weight (lbs)", (44000, 44000), None, None, "so it is passed over"),
    ],
)
def test_a_figure_is_for_a_box_or_for_its_row(imported, header, cells, rate, weight, words):
    rows = (f"2027-01-0{n},SGSIN,ZADUR,{n},{x}" for n, x in zip((1, 3), cells, strict=True))
    done = imported(" / ".join([f"date,origin,destination,volume,{header}", *rows]))
    assert done.lanes == {"SGSIN ZADUR": (4, rate, weight)}
    own = [text for text in done.result.warnings if f"column {header}:" in text]
    assert any(words in text for text in own) if words else not own


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("20FT,40HC,TEU,Total freight", "1,2,5,5000"),
        ("Qty 20GP,Qty 40HQ,Rate 20GP,Rate 40'", "1,2,1000,2000"),
        ("Containers,Total freight", "1x20GP + 2 X 40HC,5000"),
        ("Equipment,Rate per TEU", '"22G1*1, 45G1*2",1000'),
    ],
)
def test_a_row_may_have_several_types(imported, header, row):
    done = imported(f"date,POL,POD,{header} / 2027-01-04,SGSIN,ZADUR,{row}", case=TYPED)
    assert done.lanes == {"SGSIN ZADUR 20GP": (1, 1000, None), "SGSIN ZADUR 40HC": (2, 2000, None)}
    assert (done.result.used.rows, done.result.used.money) == (1, 5000)


def test_teu_become_boxes_or_the_cases_own_slots(imported):
    typed = "date,POL,POD,Type,TEU,Rate / 2027-01-04,SGSIN,ZADUR,40HC,6,2000 / 2027-01-05,SGSIN,ZADUR,45G1,4.5,2000"
    assert imported(typed).lanes == {"SGSIN ZADUR 40HC": (5, 2000, None)}
    plain = "date,POL,POD,Qty,TEU,Rate / 2027-01-04,SGSIN,ZADUR,4,6,1000"
    assert imported(plain).lanes == {"SGSIN ZADUR": (6, 1000, None)}
    in_ffe = {"ports": TYPED["ports"], "settings": "setting,value / unit,FFE"}
    assert imported(plain, case=in_ffe).lanes == {"SGSIN ZADUR": (3, 2000, None)}
    foreign = plain.replace("TEU", "FFE").replace("Rate", "Rate (EUR)")
    done = imported(foreign, case={"ports": TYPED["ports"]})
    new = done.case
    assert "currency is now EUR" in done.said
    assert (new.settings.unit, new.settings.currency, new.demand[0].volume) == ("FFE", "EUR", 6)


def test_ports_and_types_are_added_once_under_any_spelling(imported):
    rows = [
        "Shanghai,Rotterdam,40HQ",
        "CNSHA,NLRTM,40HQ",
        "CNSGH,ROTERDAM,45G1",
        "CNSHA,Duisberg Yard 7,40RH",
        "CNSHA,NLRTM,20",
    ]
    done = imported(" / ".join(["date,POL,POD,Equipment", *(f"2027-01-04,{row}" for row in rows)]))
    assert done.result.ports_added == ("CNSHA", "Duisberg Yard 7", "NLRTM")
    assert [(x.box_type, x.slots, x.reefer) for x in done.case.box_types] == [
        ("20FT", 1, False),
        ("40HQ", 2, False),
        ("40RH", 2, True),
    ]
    assert done.lanes["CNSHA NLRTM 40HQ"] == (3, None, None)
    for words in (
        "'ROTERDAM' is taken for Rotterdam",
        "'Duisberg Yard 7', so each is added",
        "3 of the 3 lanes have no rate",
    ):
        assert words in done.said


def test_a_name_that_two_ports_share_means_the_cases_own(imported):
    bookings = f"{HEAD} / 2027-01-04,Cartagena,NLRTM,1,900"
    done = imported(bookings, case={"ports": "port / ESCAR / NLRTM"})
    assert list(done.lanes) == ["ESCAR NLRTM"] and "is taken for" not in done.said
    assert "(COCTG), not Cartagena (ESCAR)" in imported(bookings).said


def test_a_missing_type_is_the_only_one_or_else_no_guess(imported):
    only = TYPED | {"box_types": "box_type,slots / 40HC,2"}
    assert list(imported(f"{HEAD} / {GOOD}", case=only).lanes) == ["SGSIN ZADUR 40HC"]
    with pytest.raises(
        linerplan.InputError, match=r"(?s)2 since it names no box type.*the case has 20GP, 40HC"
    ):
        imported(f"{HEAD} / {GOOD}", case=TYPED)


def test_contracts_are_kept_apart_only_when_asked(imported):
    rows = (f"2027-01-04,SGSIN,ZADUR,{x}" for x in ("1,1000,Acme", "3,2000,", "1,1000,ACME"))
    bookings = " / ".join([f"{HEAD},contract", *rows])
    assert imported(bookings).lanes == {"SGSIN ZADUR": (5, 1600, None)}
    assert imported(bookings, by_contract=True).lanes == {
        "SGSIN ZADUR": (3, 2000, None),
        "SGSIN ZADUR Acme": (2, 1000, None),
    }


@pytest.mark.parametrize(
    ("header", "first", "last"),
    [
        ("Date", "04/01/2027", "17/01/2027"),
        ("Date", "1/4/2027 8:00 PM", "1/17/27"),
        ("Date (mm/dd)", "01/04/2027", "01/11/2027"),
        ("ETD", "4-Jan-27", "2027-01-17T23:59:00-08:00"),
        ("Date", "20270104", "46404.5"),
        ("Week", "2027-W01", "202702"),
        ("Week ending", "2027-01-09", "2027-01-16"),
        ("Week", "2027-01-03", "2027-01-10"),
    ],
)
def test_dates_and_weeks(imported, header, first, last):
    result = imported(f"{header},POL,POD / {first},SGSIN,ZADUR / {last},SGSIN,ZADUR").result
    assert (result.first_day, result.last_day) == ("2027-01-04", "2027-01-17")


@pytest.mark.parametrize("weeks", [(51, 52, 1, 2), (52, 53, 1, 2), (1, 2, 3, 4)])
def test_weeks_with_no_year_follow_each_other(imported, weeks):
    done = imported(" / ".join(["week,POL,POD,TEU", *(f"{n},SGSIN,ZADUR,8" for n in weeks)]))
    assert (done.result.weeks, done.lanes["SGSIN ZADUR"][0]) == (4, 8)


def test_an_order_of_day_and_month_that_nothing_shows_is_asked_for(imported):
    bookings = "Datum,POL,POD / 04/01/2027,SGSIN,ZADUR / 11/01/2027,SGSIN,ZADUR"
    with pytest.raises(linerplan.InputError, match=r"`bookings,Datum,date \(dd/mm\)`"):
        imported(bookings)
    said = {"headers": "table,header,column / bookings,Datum,date (dd/mm)"}
    assert imported(bookings, case=said).result.weeks == 2


def daily(first, last):
    return " / ".join(
        [HEAD, *(f"2027-03-{day:02},SGSIN,ZADUR,10,900" for day in range(first, last + 1))]
    )


def test_a_week_that_is_cut_short_is_told_of_and_can_be_left_out(imported):
    assert imported(daily(1, 28)).said == ""
    done = imported(daily(4, 30))
    assert "first week, from 1 Mar 2027, looks cut short: it has 40 boxes, where 70" in done.said
    assert "--from 2027-03-08" in done.said and "--to 2027-03-28" in done.said
    done = imported(daily(4, 30), start="2027-03-08", end="2027-03-28")
    assert (done.lanes["SGSIN ZADUR"][0], done.result.left_out[0].rows, done.said) == (70, 6, "")


def test_the_span_does_not_reach_beyond_the_files(imported):
    done = imported(daily(1, 28), start="2027-01-01", end="2027-12-31")
    assert done.result.weeks == 4 and "reach no further" in done.said


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "2026-03-02,SGSIN,ZADUR,10,900",
            "row 30, column date: the 51 weeks before 1 Mar 2027 have no booking",
        ),
        (
            "2027-03-02,SGSIN,ZADUR,10,9000",
            "row 30, column rate: a rate of 9,000 a box is far from its lane's usual 900",
        ),
        ("2027-03-02,SGSIN,ZADUR,,900", "row 30, column volume: the cell is blank"),
        ("2027-03-02,SGSIN,ZADUR,10,0", "row 30, column rate: a rate of 0"),
        ("2027-03-09,SGSIN,ZADUR,9999,900", "row 30, column volume: the row has far more boxes"),
    ],
)
def test_a_row_that_cannot_be_right_gets_a_word(imported, row, words):
    assert words in imported(f"{daily(1, 28)} / {row}").said


def test_exports_that_overlap_are_noticed(imported):
    assert (
        "bookings1.csv, row 2: the booking is in an earlier file too"
        in imported(daily(1, 14), daily(13, 28)).said
    )
    assert imported(daily(1, 14), daily(15, 28)).said == ""


def test_figures_that_are_passed_over_are_named_where_they_may_be_needed(imported):
    said = imported("date,POL,POD,Stück,Rate,BAF / 2027-01-04,SGSIN,ZADUR,4,900,120").said
    assert "a row is one box. Passed over: 'Stück'" in said and "`bookings,Stück,volume`" in said
    assert "surcharges are not added to a booking's rate: BAF" in said
