"""Each column and row is understood, left out by name, or refused with a command that works."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fga_deap import (
    Forbid,
    InputError,
    Knapsack,
    MultipleKnapsack,
    Needs,
    Pick,
    PMedian,
    Require,
    Total,
    read,
)
from fga_deap.formats.tables import length

NAMES, PROFITS, COSTS = ["Roof", "Heat and light", "Web", "Van"], [120, 310, 90, 40], [40, 95, 20, 10]
ITEMS = "project,value,cost\nRoof,120,40\nHeat and light,310,95\nWeb,90,20\nVan,40,10\n"
LIMIT = "capacity,,130\n"
TOWNS = "name,x,y\nRoof,0,0\nHeat and light,3,4\nWeb,9,1\nVan,5,7\n"
XY = [[0, 0], [3, 4], [9, 1], [5, 7]]
ROADS = "from,Mill,Quay,Yard\nNorth,6,21,14\nHill,12,28,22\nHarbour,20,3,13\nEast,19,15,6\n"
KM = [[6, 21, 14], [12, 28, 22], [20, 3, 13], [19, 15, 6]]
INF = np.inf


def beside(table, *cells):
    """A table with one more column."""
    return "".join(f"{line},{cell}\n" for line, cell in zip(table.splitlines(), cells, strict=True))


def items(*cells):
    return beside(ITEMS, *cells) + LIMIT


def budget(*rules, **keywords):
    return Knapsack(PROFITS, COSTS, 130, rules, **keywords)


def towns(*rules, **keywords):
    return PMedian.from_points(XY, 2, rules=rules, **keywords)


UNDERSTOOD = {
    "marks": (items("Must have?", "x", "", "", "✓"), "", budget(Require(0, 3))),
    "ones": (items("is_mandatory", 1, 0, 0, 0), "", budget(Require(0))),
    "a status": (items("State", "mandatory", "optional", "Excluded", ""), "", budget(Require(0), Forbid(2))),
    "marks that forbid": (items("Exclude", "", "TRUE", "FALSE", ""), "", budget(Forbid(1))),
    "not available": (items("Available", "yes", "no", "yes", "yes"), "", budget(Forbid(1))),
    "needs": (
        items("Depends on", '"heat and light, Web"', "-", "none", "Roof + Web"),
        "",
        budget(Needs(0, 1, 2), Needs(3, 0, 2)),
    ),
    "needs by number": (
        beside(beside(ITEMS, "ID", 7, 8, 9, 10), "Requires", "", "7.0", "", "8; 9") + LIMIT,
        "",
        budget(Needs(1, 0), Needs(3, 1, 2)),
    ),
    "a conflict, twice": (items("Not with", "Web", "", "Roof", ""), "", budget(Pick([0, 2], at_most=1))),
    "alternatives": (items("Mutually exclusive", "g", "", "g", "g"), "", budget(Pick([0, 2, 3], at_most=1))),
    "two labels in a cell": (
        items("Position", "G", "G/F", "F", "C"),
        "--pick g=1..",
        budget(Pick([0, 1], 1)),
    ),
    "each group": (
        items("Team", "a", "b", "a", "b"),
        "--pick team=..1",
        budget(Pick([0, 2], 0, 1), Pick([1, 3], 0, 1)),
    ),
    "a group of marks": (items("Green", "y", "n", "y", "n"), "--pick Green=1", budget(Pick([0, 2], 1, 1))),
    "all": (ITEMS + LIMIT, "--pick all=2", budget(Pick(range(4), 2, 2))),
    "a given role": (items("Boss", "ja", "", "", ""), "--column boss=required", budget(Require(0))),
    "a minimum only": (items("jobs", 3, 0, 2, 5), "--minimum jobs=4", budget(Total([3, 0, 2, 5], 4))),
    "a row of minimums": (items("jobs", 3, 0, 2, 5) + "At least,,,4\n", "", budget(Total([3, 0, 2, 5], 4))),
    "quantities": (items("Max units", 3, 1, 2, 5), "", budget(quantities=[3, 1, 2, 5])),
    "a quantity with a limit": (
        beside(ITEMS, "quantity", 3, 1, 2, 5) + "limit,,130,6",
        "",
        Knapsack(PROFITS, [COSTS, [3, 1, 2, 5]], [130, 6]),
    ),
    "a score with a limit": (
        beside(ITEMS, "score", 3, 1, 2, 5).replace("value", "NPV") + "limit,,130,6",
        "",
        Knapsack(PROFITS, [COSTS, [3, 1, 2, 5]], [130, 6]),
    ),
    "a limit above": ("Budget:,130\n\n" + ITEMS, "", budget()),
    "a limit in a footnote": (ITEMS + "\nTotal budget = 130\n", "", budget()),
    "a limit under the profit": (ITEMS + "\nBudget,130\n", "", budget()),
    "a limit on every row": (beside(ITEMS, "Max cost", *[130] * 4), "", budget()),
    "an item called Budget": (ITEMS.replace("Van", "Budget") + LIMIT, "", budget()),
    "a worthless item": (
        ITEMS.replace("Van,40", "Floor tiles,0") + LIMIT,
        "",
        Knapsack([120, 310, 90, 0], COSTS, 130),
    ),
    "two headers, and units": (
        "Details,Values\n" + ITEMS.replace("value,cost", "NPV,cost\n,$,k$") + LIMIT,
        "",
        budget(),
    ),
    "titles with numbers": ("Min order: 5\nBudget year,2027\n" + ITEMS + LIMIT, "", budget()),
    "limits first": ("resource,limit\ncost,130\n\n" + ITEMS, "", budget()),
    "thousands": (
        "project,value,cost\na,$1.2M,790k\nb,8.9M,1.1m\n",
        "--capacity cost=1.5M",
        Knapsack([1_200_000, 8_900_000], [790_000, 1_100_000], 1_500_000),
    ),
    "units": (
        "a,value,days,fee\na,1,1 day,EUR 3\nb,(2),3 days,$ -\nlimit,,<= 5,EUR 5\n",
        "",
        Knapsack([1, -2], [[1, 3], [3, 0]], [5, 5]),
    ),
    "across, without names": ("Values,120,310,90,40\nWeights,40,95,20,10\nCapacity,130\n", "", budget()),
    "across, with signs": (
        ",A,B,Used,,Limit\nNPV,5,6,11,,\nCost,2,3,5,<=,4\nJobs,1,2,3,>=,1\n",
        "",
        Knapsack([5, 6], [2, 3], 4, [Total([1, 2], 1)]),
    ),
    "text and identifiers": (
        beside(beside(ITEMS, "Owner", "a", "b", "a", "c"), "Year", *[2027] * 4) + LIMIT,
        "",
        budget(),
    ),
    "marks for each truck": (
        "item,value,weight,Van,Lorry\na,5,3,x,\nb,6,4,x,x\n\ntruck,capacity\nVan,4\nLorry,5\n",
        "",
        MultipleKnapsack([5, 6], [3, 4], [4, 5], allowed=[[1, 1], [0, 1]]),
    ),
    "a list of trucks": (
        "item,value,weight,Allowed\na,5,3,van\nb,6,4,\n\ntruck,capacity\nVan,4\nLorry,5\n",
        "",
        MultipleKnapsack([5, 6], [3, 4], [4, 5], allowed=[[1, 1], [0, 1]]),
    ),
    "sites by status": (
        beside(TOWNS, "Type", "Existing site", "new", "new", "excluded"),
        "-p 2",
        towns(Require(0), Forbid(3)),
    ),
    "candidates": (beside(TOWNS, "candidate", 1, 0, 1, 0), "-p 2", towns(sites=XY[::2])),
    "sites that are no customers": (
        beside(TOWNS, "kind", "depot", "customer", "Depot", "customer"),
        "-p 2",
        PMedian.from_points(XY[1::2], 2, sites=XY[::2]),
    ),
    "flags for sites": (TOWNS, "-p 2 --require web --max-distance 6", towns(Require(2), max_distance=6)),
    "both coordinates": (
        "x,y,lat,lon\n9,8,51.5° N,0.1 W\n",
        "-p 1",
        PMedian.from_points([[51.5, -0.1]], 1, great_circle=True),
    ),
    "given axes": (TOWNS.replace("x,y", "a,b"), "-p 2 --column a=x --column b=y", towns()),
    "names last": (
        "A,B,C,town\n0,4,9,A\n5,0,3,B\n8,2,0,C\n",
        "-p 1",
        PMedian([[0, 4, 9], [5, 0, 3], [8, 2, 0]], 1),
    ),
    "names last, no heading": (
        "A,B,C,\n0,4,9,A\n5,0,3,B\n8,2,0,C\n",
        "-p 1",
        PMedian([[0, 4, 9], [5, 0, 3], [8, 2, 0]], 1),
    ),
    "demand first": (
        "n,A,B,from\n5,1,2,x\n6,3,4,y\n",
        "-p 1 --column n=demand",
        PMedian([[1, 2], [3, 4]], 1, [5, 6]),
    ),
    "the upper half": (",A,B,C\nA,,4,9\nB,,,3\nC\n", "-p 1", PMedian([[0, 4, 9], [4, 0, 3], [9, 3, 0]], 1)),
    "the lower half, ragged": (
        ",A,B,C\nA,0\nB,4,0\nC,9,3,0\n",
        "-p 1",
        PMedian([[0, 4, 9], [4, 0, 3], [9, 3, 0]], 1),
    ),
    "no way": ("from,A,B\nx,1,inf\ny,∞,2\n", "-p 2", PMedian([[1, INF], [INF, 2]], 2)),
    "text beside a matrix": (beside(ROADS, "Region", *"abab"), "-p 1", PMedian(KM, 1)),
    "places called Supply": (
        ROADS.replace("Mill", "Supply hub").replace("East", "Farm Supply"),
        "-p 1",
        PMedian(KM, 1),
    ),
    "a row of marks": (ROADS + "Existing,no,yes,no\n", "-p 2", PMedian(KM, 2, rules=[Require(1)])),
    "a row of demand": (
        "from,N,H\nMill,6,12\nQuay,21,28\ndemand,5,7\n",
        "-p 1",
        PMedian([[6, 21], [12, 28]], 1, [5, 7]),
    ),
    "a site's capacity": (
        ROADS + "Capacity,2,,3\n",
        "-p 2 --capacity yard=1",
        PMedian(KM, 2, capacities=[2, INF, 1]),
    ),
    "figures beside a square": (
        ",A,B,demand,capacity,existing\nA,0,4,1,5,no\nB,5,0,2,6,yes\n",
        "-p 1",
        PMedian([[0, 4], [5, 0]], 1, [1, 2], [Require(1)], capacities=[5, 6]),
    ),
    "a missing pair": ("from,to,km\na,P,1\na,Q,2\nb,Q,3\n", "-p 1", PMedian([[1, 2], [INF, 3]], 1)),
    "sites first": (
        "warehouse,customer,cost\n1,1,5\n1,2,6\n2,1,7\n2,2,0\n",
        "-p 1",
        PMedian([[5, 7], [6, 0]], 1),
    ),
    "some places are sites": (
        "from,to,km\nA,B,4\nB,A,5\nC,A,6\nC,B,7\n",
        "-p 1",
        PMedian([[4, 0], [0, 5], [7, 6]], 1),
    ),
    "pairs, by their demand": (
        "km,name,DestinationName,demand\n1,S,a,5\n2,S,b,6\n3,T,a,5\n4,T,b,6\n",
        "-p 1",
        PMedian([[1, 3], [2, 4]], 1, [5, 6]),
    ),
}


@pytest.mark.parametrize("case", UNDERSTOOD)
def test_what_is_understood(run, case):
    content, flags, expected = UNDERSTOOD[case]
    problem, refusal = run(content, flags)
    assert (refusal, problem.rules, problem.fingerprint()) == (None, problem.rules, expected.fingerprint())


DOUBTED = {
    "marks": (items("Strategic", "yes", "no", "no", "yes"), "", "'Strategic' looks like a rule", budget()),
    "ones": (items("Core", 1, 0, 0, 1), "", "'Core' looks like a rule", budget()),
    "other rows' names": (
        items("After", "", "Roof", "", "Web"),
        "",
        "names other rows",
        budget(Needs(1, 0), Needs(3, 2)),
    ),
    "prose": (items("Notes", "", "only with Roof this year", "", ""), "", "prose is not read", budget()),
    "a status among others": (
        items("Priority", "Must", "Should", "Could", "Could"),
        "",
        "'Must'",
        budget(Require(0)),
    ),
    "maybe": (items("Mandatory", "yes", "maybe", "no", "no"), "", "'maybe' is neither", budget(Require(0))),
    "an unknown name": (items("Requires", "", "Rooff", "", ""), "", "did you mean 'Roof'?", budget()),
    "numbers": (items("staff", 1, 2, 2, 5), "", "'staff' has no capacity", budget()),
    "a forgotten flag": (
        beside(ITEMS, "staff", 1, 2, 2, 5),
        "--capacity cost=130",
        "'staff' has no capacity",
        budget(),
    ),
    "no limit": (ITEMS, "", "half of the column's total", Knapsack(PROFITS, COSTS, 82)),
    "a limit in millions": (
        "a,value,cost\na,1,2.5M\nb,2,3M\n",
        "--capacity cost=4",
        "less than any",
        Knapsack([1, 2], [2.5e6, 3e6], 4e6),
    ),
    "an unknown row of limits": (ITEMS + "Funds,,130\n", "", "holds the limits", budget()),
    "an unknown profit": (ITEMS.replace("value", "joy") + LIMIT, "", "is it 'joy'?", budget()),
    "two profits": (
        beside(ITEMS.replace("value", "Benefit"), "Revenue", 1, 2, 3, 5) + LIMIT,
        "",
        "'Benefit', 'Revenue'",
        budget(),
    ),
    "an empty weight": (
        ITEMS.replace(",10\n", ",\n") + LIMIT,
        "",
        "the cell is empty",
        Knapsack(PROFITS, [40, 95, 20, 0], 130),
    ),
    "an item or a limit": (ITEMS + "Ceiling repair,,9\n", "", "is it a limit", Knapsack(PROFITS, COSTS, 9)),
    "a total across": (
        ",A,B,Limit\nValue,5,6,\nCost,2,3,4\nTotal,7,9,4\n",
        "",
        "is the sum",
        Knapsack([5, 6], [2, 3], 4),
    ),
    "a subtotal": (ITEMS.replace("Web", "Subtotal,430,135\nWeb") + LIMIT, "", "'Subtotal'", budget()),
    "no p": (TOWNS, "", "give p (-p)", towns()),
    "closed shops": (
        beside(TOWNS, "status", "open", "closed", "open", "open"),
        "-p 2",
        "'closed'",
        towns(Forbid(1)),
    ),
    "perhaps demand": (
        beside(TOWNS, "Footfall", 5, 6, 7, 9),
        "-p 2",
        "'Footfall'",
        towns(demand=[5, 6, 7, 9]),
    ),
    "perhaps a cost": (
        beside(TOWNS, "Rent", 5, 6, 7, 9),
        "-p 2",
        "'Rent'",
        towns(opening_costs=[5, 6, 7, 9]),
    ),
    "a place without coordinates": (
        TOWNS + "Lost,,\nFound,2,2\n",
        "-p 2",
        "the cell is empty",
        PMedian.from_points([*XY, [2, 2]], 2),
    ),
    "a column unlike distances": (
        beside(ROADS, "Haushalte", 1200, 450, 890, 1350),
        "-p 1",
        "'Haushalte' is unlike",
        PMedian(KM, 1, [1200, 450, 890, 1350]),
    ),
    "a column that is no place": (
        ",A,B,C,Beds\nA,0,4,9,5\nB,5,0,3,2\nC,8,2,0,7\n",
        "-p 1",
        "'Beds' is unlike",
        PMedian([[0, 4, 9], [5, 0, 3], [8, 2, 0]], 1, [5, 2, 7]),
    ),
    "a row unlike distances": (ROADS + "Miete,900,800,950\n", "-p 1", "'Miete' is unlike", PMedian(KM, 1)),
    "a row of costs": (
        ROADS + "Rent,9,8,12\n",
        "-p 1",
        "'Rent' is unlike",
        PMedian(KM, 1, opening_costs=[9, 8, 12]),
    ),
    "a row of unknown marks": (
        ROADS + "Parking,yes,no,yes\n",
        "-p 1",
        "'Parking' looks like a rule",
        PMedian(KM, 1),
    ),
    "a column of marks": (
        beside(ROADS, "Priority", "x", "", "x", ""),
        "-p 1",
        "'Priority' looks like",
        PMedian(KM, 1),
    ),
    "a gap in a matrix": (
        "from,A,B\nx,1,\ny,3,2\n",
        "-p 1",
        "the cell is empty",
        PMedian([[1, INF], [3, 2]], 1),
    ),
    "a pair twice": ("from,to,km\na,P,1\nb,P,3\na,P,2\n", "-p 1", "another distance", PMedian([[3], [2]], 1)),
    "sites down the side": (
        "Depot,a,b,c\nP,1,2,3\nQ,4,5,7\n",
        "-p 1",
        "a 'site', or a 'customer'",
        PMedian([[1, 4], [2, 5], [3, 7]], 1),
    ),
}


@pytest.mark.parametrize("case", DOUBTED)
def test_what_is_doubted_and_the_command_that_settles_it(run, case):
    content, flags, cause, expected = DOUBTED[case]
    problem, refusal = run(content, flags)
    assert cause in (refusal or "")
    assert problem.fingerprint() == expected.fingerprint()


def test_one_refusal_lists_every_doubt_and_keeps_the_flags(run):
    content = beside(beside(beside(ITEMS, "It's $ok", *"ynny"), "", 3, 1, 4, 1), "After", "", "Roof", "", "")
    problem, refusal = run(content.replace("value", "joy"), "--forbid Van --pick all=1..3")
    for cause in ("joy", "'cost' has no", "It's $ok", "'column 5'", "'After'"):
        assert cause in refusal
    assert problem.rules == (Needs(1, 0), Forbid(3), Pick(range(4), 1, 3, name="all"))


def test_the_source_names_every_column_and_special_row(load):
    content = beside(beside(ITEMS, "Owner", *"abab"), "Must", "x", "", "", "") + "Total,560,165\n" + LIMIT
    problem = load(content)
    found = problem.source.to_dict()
    roles = [(part["name"], part["role"]) for part in found["columns"] + found["rows"]]
    assert roles == [
        *[("project", "name"), ("value", "profit"), ("cost", "resource"), ("Owner", "ignore")],
        *[("Must", "required"), ("capacity", "capacity"), ("Total", "ignore")],
    ]
    assert pickle.loads(pickle.dumps(problem)).source.to_dict() == found


def test_degrees_in_x_and_y_are_noted(load):
    (note,) = load("name,X,Y\na,-122.51,37.77\nb,-122.48,37.75\n", p=1).source.notes
    assert note.endswith("--column X=lon --column Y=lat")
    assert load(TOWNS, p=1).source.notes == ()


def test_a_far_site_is_a_site_once_the_user_says_so(run):
    problem, refusal = run(beside(ROADS, "Isle", 900, 950, 800, 990), "-p 1 --column Isle=site")
    assert (refusal, problem.n_sites) == (None, 4)


def test_rules_for_files_that_are_no_tables(samples, load):
    assert read(samples / "orlib.txt", 0, require="3", forbid=[0]).rules == (Require(3), Forbid(0))
    holes = read(samples / "holes.tsp", p=3, require="node 2", max_distance=900)
    assert (holes.rules, holes.max_distance, holes.rounding) == ((Require(1),), 900, "nearest")
    text = '{"kind": "knapsack", "profits": [1, 2], "weights": [[3, 4]], "capacities": {"kg": 5}}'
    assert load(text, minimums={"kg": 4}).rules == (Total([3, 4], 4, name="kg"),)
    for keywords in ({"columns": {"a": "x"}}, {"max_distance": 1}, {"picks": {"a": 1}}, {"require": 2}):
        with pytest.raises(InputError):
            load(text, **keywords)


@given(st.permutations(range(5)), st.booleans())
def test_the_order_of_columns_and_the_direction_change_nothing(tmp_path, order, across):
    rows = [
        line.split(",")
        for line in beside(
            beside(ITEMS, "Must", "no", "yes", "no", "no"), "Requires", "", "", "Van", ""
        ).splitlines()
    ]
    order = [0, *filter(None, order)] if across else order
    rows = [[row[column] for column in order] for row in [*rows, ["capacity", "", "130", "", ""]]]
    (tmp_path / "t").write_text("\n".join(map(",".join, zip(*rows, strict=True) if across else rows)))
    problem = read(tmp_path / "t")
    assert (problem.profits.tolist(), problem.weights.tolist(), list(problem.names)) == (
        PROFITS,
        [COSTS],
        NAMES,
    )
    assert sorted(problem.rules, key=repr) == [Needs(2, 3), Require(1)]


def test_a_long_table_is_read_like_a_short_one_and_counted_by_its_ends(load, refusal, monkeypatch):
    rows = [f"item {at},{at % 7}.5,{at % 5 + 1}\n" for at in range(6000)]
    content = "name,value,kg\n" + "".join(rows[:3000]) + "# half\n\ncapacity,,9\n" + "".join(rows[3000:])
    assert load(content).profits.tolist() == [at % 7 + 0.5 for at in range(6000)]
    assert "'Subtotal' is not the sum" in refusal(content.replace("item 4000", "Subtotal"))
    monkeypatch.setattr(length, "MAX_ITEMS", 6000)
    assert len(load(content).profits) == 6000
    content = content.replace("capacity,,9\n", "") + "capacity,,9\n"
    assert len(load(content).profits) == 6000
    assert refusal(content + "one more,1,1\n") == "6,001 items is past the limit of 6,000"
