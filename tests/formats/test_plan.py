"""The plan that is handed back: as a frame, a flat CSV, a workbook and a page."""

import csv
import json
import sys
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest

import fga_deap as fga
from fga_deap.formats.report import result_json, summary, write_table
from fga_deap.result import Alternative
from tests.formats.books import saved
from tests.formats.test_report import answer

NASTY = "=HYPERLINK(A1)<script>alert(1)</script>&\x07"
ITEMS = f"code,project,value,cost,chosen\n007,{NASTY},120,1.5k,#N/A\n"
ITEMS += "008,Web,-90,20,b\n009,Van,5,1,c\nlimit,,,2k\n"
SHOPS = f"name,x,y,demand,type\n{NASTY},0,0,0,depot\nB,4,0,1,customer\nC,0,3,2,customer\nD,9,9,0,depot\n"


@pytest.fixture
def budget(load):
    problem = load(ITEMS)
    return problem, replace(answer(problem, [0, 2]), alternatives=[Alternative([0, 1], 30)])


def test_the_frame_has_the_users_rows_and_each_decision(budget):
    assert fga.plan_frame(*budget).to_dict("list") == {
        "code": ["007", "008", "009"],
        "project": [NASTY, "Web", "Van"],
        "value": [120, -90, 5],
        "cost": [1500, 20, 1],
        "chosen": ["#N/A", "b", "c"],
        "chosen (2)": [True, False, True],
        "chosen (alternative 1)": [True, True, False],
    }


@pytest.mark.parametrize(
    ("problem", "solution", "last"),
    [
        (
            fga.Knapsack([3, 4], [1, 2], 9, quantities=[3, 1]),
            [0, 0, 1],
            {"item": "item 1", "profit": 4, "resource 0": 2, "taken": 1},
        ),
        (
            fga.MultipleKnapsack([3], [1], [1, 2], knapsacks=["a", "b"]),
            [1],
            {"item": "item 0", "weight": 1, "profit": 3, "goes to": "b"},
        ),
        (
            fga.PMedian([[1, 2]], 1, names=["a", "b"]),
            [1],
            {"customer": "customer 0", "demand": 1, "served by": "b", "distance": 2},
        ),
        (
            fga.PMedian.from_points([[0, 0], [3, 4]], 1),
            [0],
            {
                "place": "place 1",
                "x": 3,
                "y": 4,
                "demand": 1,
                "open": False,
                "served by": "site 0",
                "distance": 5,
            },
        ),
    ],
)
def test_a_problem_from_python_has_rows_too(tmp_path, problem, solution, last):
    result = answer(problem, solution)
    assert fga.plan_frame(problem, result).to_dict("records")[-1] == last
    for name in ("plan.xlsx", "plan.html"):
        fga.write_result(tmp_path / name, problem, result)
    assert [cell.value for cell in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"][1]] == list(last)


def test_a_page_shows_the_decision_after_the_first_column(budget, tmp_path):
    fga.write_result(tmp_path / "plan.html", *budget)
    assert "<tr><th>code</th><th>chosen (2)</th>" in (tmp_path / "plan.html").read_text()


def test_the_flat_csv(budget, tmp_path):
    write_table(tmp_path / "plan.csv", *budget)
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][1].startswith("'=HYPERLINK") and rows[2] == ["008", "Web", "-90", "20", "b", "no", "yes"]


def test_the_workbook_holds_text_as_text_and_numbers_as_numbers(budget, tmp_path):
    fga.write_result(tmp_path / "plan.xlsx", *budget)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Plan"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value for cell in book["Plan"][2]] == [
        "007",
        NASTY[:-1] + r"\x07",
        120,
        1500,
        "#N/A",
        "yes",
        "yes",
    ]
    rows = {row[0]: row[1:] for row in book["Summary"].values}
    assert (rows["Value"][0], rows["cost"][:3], rows["1"][:2]) == (
        125,
        (1501, 2000, 0.7505),
        (30, "with Web; without Van"),
    )


def test_customers_and_sites_keep_their_own_sheets(load, tmp_path):
    problem = load(
        saved(Shops="name,x,y\nA,0,0\nB,4,0\n", Sites="name,x,y,owner\nP,0,3,me\nQ,9,9,you\n"), p=1
    )
    fga.write_result(tmp_path / "plan.xlsx", problem, answer(problem, [0]))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Plan"].values)[2] == ("B", 4, 0, "P", 5)
    assert list(book["Sites"].values)[1:] == [("P", 0, 3, "me", "yes"), ("Q", 9, 9, "you", "no")]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.texts += [(self.tags[-1], data)] if self.tags else []


def test_the_page_stands_alone_and_names_the_sites_on_its_map(load, tmp_path):
    problem = load(SHOPS, p=1)
    fga.write_result(tmp_path / "plan.html", problem, answer(problem, [0]))
    page = Page((tmp_path / "plan.html").read_text("utf-8"))
    assert "script" not in page.tags and not page.attributes & {"src", "href"}
    assert page.tags.count("circle") == 2 and ("td", NASTY[:-1] + r"\x07") in page.texts
    assert any(tag == "text" and text.startswith("=HYPERLINK") for tag, text in page.texts)


def test_the_summary_and_the_json_begin_with_what_was_read(budget):
    assert summary(*budget).splitlines()[:5] == [
        "Read     name: project",
        "         profit: value",
        "         resource: cost",
        "         capacity: row limit",
        "         left out: code (identifiers), chosen (text)",
    ]
    fields = json.loads(result_json(*budget))
    assert (next(iter(fields)), fields["alternatives"]) == ("read", [{"solution": [0, 1], "value": 30}])


def test_a_capacity_binds_if_it_sends_a_customer_farther():
    problem = fga.PMedian([[1, 5], [2, 4]], 2, capacities=[1, 2], names=["Mill", "Quay"])
    assert "sending customers farther: Mill" in summary(problem, fga.solve(problem, seed=1))


def test_a_missing_library_is_named(budget, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(fga.InputError, match="pip install pandas"):
        fga.plan_frame(*budget)
    with pytest.raises(fga.InputError, match="pip install openpyxl"):
        fga.write_result(tmp_path / "plan.xlsx", *budget)
