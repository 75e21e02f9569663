import csv
import io
import re
import sys
import zipfile

import pytest

from fga_deap import Knapsack, MultipleKnapsack, Needs, PMedian, Require, read, read_all
from fga_deap.formats.tables import sheet, workbook
from tests.formats.books import saved

ITEMS = [["name", "value", "kg"], ["a", 0.1 + 0.2, 1.234], ["b", "2", 1e-7], ["capacity", None, 1200]]


@pytest.mark.parametrize("name", ["projects", "trucks", "crews", "depots", "clinics"])
def test_a_workbook_reads_as_its_csv(samples, load, name):
    options = {"p": 2} if name in ("depots", "clinics") else {}
    with (samples / f"{name}.csv").open(encoding="utf-8") as file:
        rows = [
            [None, *(float(cell) if cell[-1:].isdigit() else cell for cell in row)]
            for row in csv.reader(file)
        ]
    problem, clean = (
        load(saved(Data=[["A title"], [], *rows]), **options),
        read(samples / f"{name}.csv", **options),
    )
    assert (problem.fingerprint(), problem.names) == (clean.fingerprint(), clean.names)


def test_stored_numbers_are_what_the_sheet_shows(load):
    problem = load(saved(Data=ITEMS))
    assert (problem.profits.tolist(), problem.weights.tolist()) == ([0.3, 2], [[1.234, 1e-7]])


def test_each_visible_table_is_an_instance(load, refusal):
    content = saved(Notes=[["Read me"]], Old=ITEMS, Spring=ITEMS, **{"2027": [ITEMS[0], *ITEMS[2:]]})
    assert refusal(content).endswith("0 to 1, or a name: 'Spring', '2027'")
    assert (load(content, "spring").names, load(content, "2027").names) == (("a", "b"), ("b",))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=1+1", "the formula '=1+1' was saved without its result"),
        (True, "'True' is not a number"),
    ],
)
def test_a_bad_cell_is_named(refusal, cell, message):
    assert refusal(saved(Data=[*ITEMS, ["c", 1, cell]])).startswith(f"cell C5 ('kg'): {message}")


def test_workbooks_that_cannot_be_read(refusal, monkeypatch):
    content = saved(Data=ITEMS)
    assert refusal(saved()) == "the workbook is empty"
    assert refusal(content[:-30]).startswith("the workbook is damaged or cut short")
    monkeypatch.setattr(sheet, "MAX_TABLE_CELLS", 10)
    assert refusal(content) == "12 cells is past the limit of 10"
    monkeypatch.setattr(workbook, "MAX_BYTES", 1000)
    assert refusal(content).endswith("unpacked bytes is past the limit of 1,000")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert refusal(content) == "reading .xlsx needs the extra xlsx: pip install openpyxl"


def with_zeros(content, calculated=False):
    """The workbook as XlsxWriter stores it, with 0 for each formula; or as if 0 had been calculated."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            part = re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", old.read(name))
            new.writestr(name, part.replace(b'fullCalcOnLoad="1"', b"") if calculated else part)
    return changed.getvalue()


def test_a_formula_that_was_never_calculated_is_no_zero(load, refusal):
    content = saved(Data=[*ITEMS, ["c", 1, "=B5-1"]])
    message = refusal(with_zeros(content))
    assert message.startswith("cell C5 ('kg'): the formula '=B5-1'") and "recalculate" in message
    assert load(with_zeros(content, calculated=True)).weights[0, 2] == 0
    assert refusal(with_zeros(saved(Data=[*ITEMS[:3], ["capacity", None, "=5*2"]]))).startswith("cell C4")


def test_zeros_that_another_program_saved_again_are_no_results(refusal):
    content = saved(Data=[*ITEMS, ["c", 1, "=B5-1"], ["d", 4, "=B6-1"]])
    assert refusal(with_zeros(content, calculated=True)).startswith("cell C5 ('kg'): the formula")


def test_an_uncalculated_formula_that_is_not_used_does_no_harm(load):
    rows = [
        [*ITEMS[0], "ratio"],
        *([*row, "=B2/C2"] for row in ITEMS[1:3]),
        ["Total", "=B2+B3", "=C2+C3"],
        ITEMS[3],
    ]
    assert load(with_zeros(saved(Data=rows))).fingerprint() == load(saved(Data=ITEMS)).fingerprint()


LOADS = "item,value,weight,volume\na,5,3,2\nb,6,4,1\nc,2,1,1\n"
DATA = [5, 6, 2], [[3, 4, 1], [2, 1, 1]]
SHOPS = "name,x,y,demand\nA,0,0,3\nB,4,0,1\nC,9,9,2\n"
DEPOTS = "name,x,y,capacity,fixed cost,existing\nP,1,1,5,10,no\nQ,8,8,4,20,yes\n"
TERMS = {"demand": [3, 1, 2], "rules": [Require(1)], "opening_costs": [10, 20], "capacities": [5, 4]}
SERVED = PMedian.from_points([[0, 0], [4, 0], [9, 9]], None, sites=[[1, 1], [8, 8]], **TERMS)
SITES = "site,capacity,fixed cost,existing\nQ,4,20,yes\nP,5,10,no\n"
DEMAND = "customer,demand\nC,2\nA,3\nB,1\nTotal,6\n"
BY_ROAD = PMedian([[1, 7], [3, 6], [8, 2]], None, **TERMS)


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Items": LOADS, "Limits": "resource,limit\nweight,5\nvolume,3\n"}, Knapsack(*DATA, [5, 3])),
        (
            {"Trucks": "name,max weight,max volume\nV,4,2\nL,5,3\n", "Items": LOADS},
            MultipleKnapsack(*DATA, [[4, 2], [5, 3]]),
        ),
        (
            {"Items": LOADS, "Fleet": "truck,volume,weight\nV,2,4\nL,3,5\n"},
            MultipleKnapsack(*DATA, [[4, 2], [5, 3]]),
        ),
        (
            {"Items": LOADS + "limit,,5,3\n", "Links": "item,requires\na,b\na,c\n", "Notes": "Ask finance"},
            Knapsack(*DATA, [5, 3], [Needs(0, 1), Needs(0, 2)]),
        ),
        ({"Customers": SHOPS, "Sites": DEPOTS}, SERVED),
        ({"Candidate warehouses": DEPOTS, "Stores": SHOPS}, SERVED),
        ({"Sheet1": SHOPS, "Sheet2": DEPOTS}, SERVED),
        ({"Both": SHOPS + "\n" + DEPOTS}, SERVED),
        ({"Km": "from,P,Q\nA,1,7\nB,3,6\nC,8,2\n", "Sites": SITES, "Demand": DEMAND}, BY_ROAD),
        (
            {
                "Demand": DEMAND,
                "Km": "from,to,km\nA,P,1\nA,Q,7\nB,P,3\nB,Q,6\nC,P,8\nC,Q,2\n",
                "Sites": SITES,
            },
            BY_ROAD,
        ),
        ({"Km": "from,P,Q\nA,1,7\nB,3,6\nC,8,2\n", "Customers": SHOPS, "Sites": DEPOTS}, BY_ROAD),
    ],
)
def test_sheets_that_complete_each_other(load, tmp_path, sheets, expected):
    assert load(saved(**sheets)).fingerprint() == expected.fingerprint()
    assert len(read_all(tmp_path / "given")) == 1


def test_a_sheet_that_may_be_a_problem_gives_way_to_one_that_is(load):
    content = saved(Scores="who,score,cost\nme,3,1\nlimit,,2\n", Data=ITEMS)
    assert (load(content).names, load(content, "scores").names) == (("a", "b"), ("me",))


def test_a_sheet_that_is_asked_for_stands_alone(load):
    assert load(saved(Customers=SHOPS, Sites=DEPOTS), "customers", p=1).names == ("A", "B", "C")


def test_other_sheets_are_named_and_one_of_rules_is_refused(run):
    items = LOADS + "limit,,5,3\n"
    problem, refusal = run(saved(Items=items, Notes="who,when\nme,now", Conflicts="first,second\na,b\n"))
    assert "'Conflicts'" in refusal and "Notes" not in refusal
    assert [table["name"] for table in problem.source.to_dict()["tables"]] == ["Notes", "Conflicts"]


def test_a_name_on_another_sheet_must_be_known(refusal):
    content = saved(Km="from,P,Q\nA,1,7\nB,3,6\nC,8,2\n", Demand="customer,demand\nA,3\nB,1\nCc,2\n")
    assert "no customer is named 'Cc'; did you mean 'C'?" in refusal(content, p=1)
