"""An import into a case that exists changes what the files say, and nothing else."""

import json
from datetime import date

import pytest

import linerplan
from tests.support.cases import write_tables
from tests.support.schedules import FIGURES, TIMETABLE, across, reply, save, timetable

OWN = FIGURES | {
    "ports": "Our ports / Code,Name,Call cost (USD),Remarks / SHA,Shanghai,9000,hub / "
    "LAX,Los Angeles,21000, / OAK,Oakland,15000, / PUS,Busan,8000, / Source: agents",
    "demand": "origin,destination,volume,rate / SHA,LAX,3000,1500",
    "services": "service,vessel,ships,rotation / tp1,V,5,SHA > LAX / Shuttle,V,1,SHA > PUS",
    "voyages": "ship,port,date,room,remarks / Ada,SHA,2027-01-05,300,agreed / Zoe,PUS,2027-01-06,50,",
}


def files_of(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def test_a_new_case_is_laid_out_to_be_filled_in(cli, tmp_path):
    file, case = save(tmp_path / "TP1.csv", across()), tmp_path / "case"
    result = cli("import-schedules", file, "--out", case, "--json").json
    assert result["services"] == [
        {"service": "TP1", "rotation": [x[0] for x in TIMETABLE], "ships": 6, "voyages": 8}
    ]
    assert [text.partition(":")[0] for text in result["to_fill"][:3]] == [
        "vessels",
        "services",
        "demand",
    ]
    assert cli("check", case).status == 0 and "demand" in cli("evaluate", case, exits=2).err
    with (case / "vessels.csv").open("a") as vessels, (case / "demand.csv").open("a") as demand:
        vessels.write("V,5000\n")
        demand.write("CNSHA,USLAX,10,1500\n")
    assert "vessel,capacity," in (case / "vessels.csv").read_text()
    assert cli("evaluate", case, "--json", "--set", "empty_balance=off").json["profit"] == 15_000


def test_what_was_typed_stays(tmp_path):
    folder = write_tables(tmp_path / "case", **OWN)
    before, rows = files_of(folder), across()
    rows[0][10], rows[1][10], rows[2][10] = "", "", "SEATTLE"
    for row in rows[5:]:
        row[10] = row[11] = str(date.fromordinal(date.fromisoformat(row[11]).toordinal() + 2))
    rows[4][11] = "22:00"
    result = linerplan.import_schedules(save(tmp_path / "TP1.csv", rows), folder)
    assert result.updates == (
        "added to ports: USSEA",
        "changed tp1: adds PUS, USSEA; 6 ships, where it had 5",
        "calls in voyages: 37 added, 1 changed",
    )
    case = linerplan.read_case(folder)
    assert [(s.service, s.vessel, s.ships, s.rotation) for s in case.services] == [
        ("tp1", "V", 6, ("SHA", "PUS", "LAX", "USSEA")),
        ("Shuttle", "V", 1, ("SHA", "PUS")),
    ]
    assert (case.port("LAX").call_cost, case.voyages_of["Zoe"][0].room) == (21_000, 50)
    after = files_of(folder)
    assert "Ada,001E,tp1,SHA,2027-01-04,300,agreed" in after["voyages.csv"].decode()
    assert after["ports.csv"].decode("utf-8-sig").splitlines()[-2:] == [
        "USSEA,Seattle",
        "Source: agents",
    ]
    assert (after["demand.csv"], after["vessels.csv"]) == (
        before["demand.csv"],
        before["vessels.csv"],
    )
    assert files_of(folder / "before-import-1") == {
        name: before[name] for name in ("ports.csv", "services.csv", "voyages.csv")
    }


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_importing_again_changes_only_what_is_new(name, tmp_path):
    first, place = save(tmp_path / "TP1.csv", across()), tmp_path / name
    linerplan.import_schedules(first, place)
    saved = files_of(place if place.is_dir() else tmp_path)
    assert linerplan.import_schedules(first, place).updates == ()
    assert files_of(place if place.is_dir() else tmp_path) == saved

    content = reply(range(6, 10))
    ada, berta, *_ = content[0]["vesselSchedules"]
    ada["transportCalls"][1]["statusCode"] = "OMIT"
    berta["vesselName"] = "Greta"
    (news := tmp_path / "news.json").write_text(json.dumps(content))
    result = linerplan.import_schedules([news], place)
    # Greta takes over five calls and one is omitted. Two voyages begin at old closing calls.
    assert result.updates == ("calls in voyages: 13 added, 2 changed, 6 removed",)
    case = linerplan.read_case(place)
    assert timetable(case) == TIMETABLE and len(case.voyages_of["Berta"]) == 4
    assert linerplan.check(case).ok


def test_a_case_is_not_updated_at_a_loss(tmp_path):
    file = save(tmp_path / "TP1.csv", across())
    folder = write_tables(tmp_path / "case", **OWN | {"voyages": "ship,port,date / Ada,SHA,soon"})
    before = files_of(folder)
    with pytest.raises(linerplan.InputError, match=r"voyages\.csv, row 2, column date"):
        linerplan.import_schedules(file, folder)
    with pytest.raises(linerplan.InputError, match="is no case"):
        linerplan.import_schedules(file, tmp_path)
    assert files_of(folder) == before
    own = save(folder / "voyages.csv", across())
    with pytest.raises(linerplan.InputError, match="an input is never changed"):
        linerplan.import_schedules(own, folder)
