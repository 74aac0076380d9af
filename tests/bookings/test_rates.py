"""Hand-worked rate sheets."""

import pytest

import linerplan

BOOKINGS = " / ".join(
    [
        "date,POL,POD,Equipment,Qty",
        *(f"2027-01-04,SGSIN,ZADUR,{x},2" for x in ("20GP", "40GP", "40HC")),
    ]
)


def rates_of(done):
    return [rate for _, rate, _ in done.lanes.values()]


@pytest.mark.parametrize(
    "sheet",
    [
        "POL,POD,20GP,40GP,40HC / SGSIN,ZADUR,1100,2000,2000",
        "POL;POD;20';40'DC/HC / Singapore;Durban, ZA;1.100,-;2.000,-",
        "POL,POD,Rate 20 FT,Rate 40 FT,BAF 20 FT,BAF 40 FT / SGSIN,ZADUR,1000,1800,100,200",
        "POL,POD,20,40,BAF20,BAF40,Transit days / SGSIN,ZADUR,1000,1800,100,200,14",
        "POL,POD,Ocean freight,,BAF, / ,,20',40',20',40' / SGSIN,ZADUR,1000,1800,100,200",
        "POL,POD,20DV,40DV & HC,Bunker surcharge (USD/TEU),THC,LSS / SGSIN,ZADUR,$950,$1750,100,50,incl.",
        "POL,POD,22G1,42G1,45G1,CAF %,ISPS / SGSIN,ZADUR,800,1520,1520,25,100",
        "From,To,Size,Base rate,BAF,CAF / SGSIN,ZADUR,20,800,100,25% / SGSIN,ZADUR,40,1800,200,",
        "From,To,Equipment,O/F,THC,Total / SGSIN,ZADUR,20DC,900,1,1100 / SGSIN,ZADUR,40DC/HC,1900,100,",
        "POL,POD,Equipment,20',40' / SGSIN,ZADUR,20GP,1100,5 / SGSIN,ZADUR,40',5,2000",
        "POL,POD,Rate per TEU,OTHC,Doc fee / Tanjung Pelepas/Singapore,ZADUR,900,200,50",
    ],
)
def test_each_layout_gives_the_same_prices(imported, sheet):
    done = imported(BOOKINGS, rates=sheet)
    assert rates_of(done) == [1100, 2000, 2000]
    assert (done.result.priced_by_rates.money, done.result.unpriced.rows) == (10_200, 0)


def test_a_types_own_price_beats_that_of_its_length(imported):
    done = imported(
        BOOKINGS, rates="POL,POD,40',40HC,BAF 40,BAF 40HC / SGSIN,ZADUR,1800,1900,200,250"
    )
    assert rates_of(done) == [None, 2000, 2150]
    assert "1 of the 3 lanes have no rate: SGSIN > ZADUR 20GP" in done.said


def test_a_standard_box_does_not_price_a_high_cube_or_a_reefer(imported):
    done = imported(
        f"{BOOKINGS} / 2027-01-04,SGSIN,ZADUR,40RH,1", rates="POL,POD,40GP / SGSIN,ZADUR,1800"
    )
    assert rates_of(done) == [None, 1800, None, None]


def test_a_surcharge_by_length_is_paid_on_a_reefer_too(imported):
    bookings = "date,POL,POD,Equipment / 2027-01-04,SGSIN,ZADUR,40RH"
    sheet = "POL,POD,40',40RH,BAF 20,BAF 40,THC 40GP / SGSIN,ZADUR,1800,3000,100,200,7"
    assert rates_of(imported(bookings, rates=sheet)) == [3200]


def test_a_case_in_teu_takes_the_price_of_twenty_feet(imported):
    done = imported(
        "date,POL,POD,TEU / 2027-01-04,SGSIN,ZADUR,9",
        rates="POL,POD,20',40' / SGSIN,ZADUR,1100,2000",
    )
    assert rates_of(done) == [1100]


def test_a_booking_keeps_its_own_price(imported):
    bookings = (
        "date,POL,POD,volume,rate / 2027-01-04,SGSIN,ZADUR,1,2000 / 2027-01-04,SGSIN,ZADUR,3,"
    )
    assert rates_of(imported(bookings, rates="POL,POD,Rate / SGSIN,ZADUR,1000")) == [1250]
    assert (
        "rate sheet is not used"
        in imported(f"{bookings}900", rates="POL,POD,Rate / SGSIN,ZADUR,1000").said
    )


def test_a_booking_takes_the_price_of_its_contract_and_its_day(imported):
    rows = ("01-04,A", "01-11,A", "01-04,B", "01-11,B")
    bookings = " / ".join(
        ["date,contract,POL,POD,volume", *(f"2027-{x},SGSIN,ZADUR,1" for x in rows)]
    )
    sheet = (
        "POL,POD,Contract,Valid from,Valid to,Rate / SGSIN,ZADUR,,2026-01-01,,1000"
        " / SGSIN,ZADUR,,2027-01-10,,1200 / SGSIN,ZADUR,a,2027-01-01,2027-01-05,600 / SGSIN,ZADUR,C,,,5"
    )
    assert rates_of(imported(bookings, rates=sheet, by_contract=True)) == [900, 1100]


@pytest.mark.parametrize(
    ("sheet", "rate", "words"),
    [
        ("20GP / SGSIN,ZADUR,1000 / SGSIN,ZADUR,1200", 1100, "row 2: a lane has several prices"),
        (
            "20GP / SGSIN,ZADUR,on request / SGSIN,ZADUR,1200",
            1200,
            "row 2, column 20GP: the price is not used",
        ),
        (
            "20GP / <b>Far East,ZADUR,900 / Osaka,ZADUR,5 / SGSIN.,ZADUR,1000",
            1000,
            "Far East' is no port that is known.",
        ),
        ("20GP,BAF / SGSIN,ZADUR,1000,ask", None, "column BAF: the price is not used"),
        (
            "20GP (USD),THC,THC currency / SGSIN,ZADUR,1000,700,CNY",
            None,
            "the cell is in CNY, and the case in USD",
        ),
        ("20GP,XYZ / SGSIN,ZADUR,1000,70", 1000, "not added to the rate: 'XYZ'"),
        ("20GP,Valid from / SGSIN,ZADUR,1000,2027-06-01", 1000, "the nearest in time"),
        (
            "Rate / SGSIN,ZADUR,1000",
            1000,
            "names no size, and is used for a box of 20GP, 40GP, 40HC",
        ),
    ],
)
def test_a_doubtful_price_gets_a_word(imported, sheet, rate, words):
    done = imported(BOOKINGS, rates=f"POL,POD,{sheet}")
    assert rates_of(done)[0] == rate and words in done.said


def test_headers_name_a_surcharge_or_pass_one_over(imported):
    case = {
        "headers": "table,header,column / rates,XYZ,surcharge / rates,THC, / rates,Klein,rate 20GP"
    }
    done = imported(BOOKINGS, rates="POL,POD,Klein,XYZ,THC / SGSIN,ZADUR,1000,70,5", case=case)
    assert rates_of(done) == [1070, None, None] and "THC" not in done.said


def test_a_sheet_with_no_price_is_refused(imported):
    with pytest.raises(linerplan.InputError, match="`rates,Preis,rate`"):
        imported(BOOKINGS, rates="POL,POD,Via,Preis / SGSIN,ZADUR,direct,900")
