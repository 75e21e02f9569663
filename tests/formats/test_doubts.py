"""What could pass for description, but changes the answer: rules in words, scales, and stray amounts."""

import pytest

from fga_deap import Forbid, Knapsack, MultipleKnapsack, Needs, Pick, PMedian, Require, Total
from tests.formats.test_roles import (
    COSTS,
    ITEMS,
    KM,
    LIMIT,
    PROFITS,
    ROADS,
    TOWNS,
    XY,
    beside,
    budget,
    items,
    towns,
)

DEMAND = [5, 6, 7, 9]
THOUSANDS = ITEMS.replace("cost", "cost ($k)")
AT_MOST_TWO = budget(Pick(range(4), 0, 2))
EITHER = budget(Pick([0, 2], at_most=1))

# The content, the flags, what the refusal says, and the problem that its command reads.
CASES = {
    "done": (items("Status", "new", "Completed", "new", "On hold"), "", "'Completed'", budget(Forbid(1, 3))),
    "approved": (items("Stage", "Approved", *["Proposed"] * 3), "", "'Approved'", budget(Require(0))),
    "a heading of a rule": (items("Mandatory/Optional", *"MOOO"), "", "heading speaks of one", budget()),
    "ones under a status": (items("Mandatory status", 0, 1, 0, 0), "", "holds marks", budget(Require(1))),
    "rows by number": (items("Requires project no.", "", 3, "", ""), "", "'3' is not understood", budget()),
    "either or": (items("Choose one of", "A", "", "A", ""), "", "'Choose one of'", EITHER),
    "a numbered set": (items("Mutually exclusive set", 1, 0, 1, 0), "", "looks like a rule", EITHER),
    "needed by": (items("Prerequisite for", "Web", "", "", ""), "", "names other", budget(Needs(2, 0))),
    "a conflict in a note": (items("Notes", "Cannot be done with Web", "", "", ""), "", "prose", budget()),
    "an order in a note": (items("Notes", "Fire code: must do", "", "", ""), "", "prose", budget()),
    "a harmless note": (
        items("Notes", "Must be done by May", "needs paint", "must stay dry", "do not use bleach"),
        "",
        None,
        budget(),
    ),
    "a footnote": (ITEMS + LIMIT + "\nRoof and Web are mutually exclusive\n", "", "line 8", budget()),
    "a count in a title": ("Choose at most 2 projects\n" + ITEMS + LIMIT, "", "--pick all=0..2", AT_MOST_TWO),
    "a count in a row": (ITEMS + LIMIT + "Max projects,,2\n", "", "--pick all=0..2", AT_MOST_TWO),
    "settings above": ("Team budget,130\nVersion,2\n\n" + ITEMS, "", None, budget()),
    "a limit with a profit of 0": (ITEMS + "Funds,0,130\n", "", "holds the limits", budget()),
    "a mean": (ITEMS + "Overall average,140,41.25\n" + LIMIT, "", "a summary", budget()),
    "a limit in full": (THOUSANDS + "Budget,,130000\n", "", "same scale", budget()),
    "a flag in full": (THOUSANDS, "--capacity cost=130k", "same scale", budget()),
    "a limit at its scale": (THOUSANDS + "Budget ($k),,130\n", "", None, budget()),
    "a limit in millions": (THOUSANDS + "Budget ($M),,0.13\n", "", "less than any", budget()),
    "another unit": (ITEMS.replace("cost", "mass (g)") + "Limit (kg),,0.13\n", "", "another unit", budget()),
    "trucks in tonnes": (
        ITEMS.replace("cost", "weight (kg)") + "\ntruck,capacity (t)\nA,0.1\nB,0.07\n",
        "",
        None,
        MultipleKnapsack(PROFITS, COSTS, [100, 70]),
    ),
    "outlays": (
        "a,NPV,Year 0\nb,5,(4)\nc,6,(3)\nBudget,,5\n",
        "",
        "no positive cell",
        Knapsack([5, 6], [-4, -3], 5, [Total([-4, -3], -5)]),
    ),
    "a value that is a price": (
        "a,Value,Points\nb,4,5\nc,3,6\n",
        "--capacity Value=5",
        None,
        Knapsack([5, 6], [4, 3], 5),
    ),
    "a value that is a rate": (
        beside(ITEMS.replace("value", "Points"), "Value", 3, 3.26, 4.5, 4),
        "--capacity cost=130",
        "for each unit",
        budget(),
    ),
    "a label with a full stop": (items("Group", "A.", "B", "A", "B"), "--pick A=..1", None, EITHER),
    "an index of demand": (beside(TOWNS, "Demand index", *DEMAND), "-p 2", "'demand'", towns(demand=DEMAND)),
    "tonnes": (beside(TOWNS, "Sand", *(f"{d} t" for d in DEMAND)), "-p 2", "'Sand'", towns(demand=DEMAND)),
    "rough demand": (beside(TOWNS, "Residents", *(f"~{d}" for d in DEMAND)), "-p 2", "'~5'", towns()),
    "a doubtful mark": (
        beside(TOWNS, "demand", *(f'"{d},000"' for d in DEMAND)),
        "-p 2",
        "which makes it 5000",
        towns(demand=[1000 * d for d in DEMAND]),
    ),
    "open and planned": (
        beside(TOWNS, "Status", "Open", *["Planned"] * 3),
        "-p 2",
        "'Open'",
        towns(Require(0)),
    ),
    "a region's row": (
        beside(TOWNS, "demand", *DEMAND) + "Shire,4,4,27\n",
        "-p 2",
        "sum of the others",
        PMedian.from_points(XY, 2, DEMAND),
    ),
    "hemispheres": (
        "name,lat,NS,lon,EW\na,10,N,5,W\nb,8,S,2,E\n",
        "-p 1",
        None,
        PMedian.from_points([[10, -5], [-8, 2]], 1, great_circle=True),
    ),
    "minutes of arc": (
        "name,lat,lon\na,10°30'N,5°15'W\nb,8°45'S,2°00'E\n",
        "-p 1",
        None,
        PMedian.from_points([[10.5, -5.25], [-8.75, 2]], 1, great_circle=True),
    ),
    "unknown degrees": (
        "name,kod,dl,sz\na,7,121.0125,52.2375\nb,9,119.9375,50.0625\n",
        "-p 1 --column kod=ignore",
        "--column sz=lat",
        PMedian.from_points([[52.2375, 121.0125], [50.0625, 119.9375]], 1, great_circle=True),
    ),
    "a rate by a matrix": (
        beside(ROADS, "Loads per week", *DEMAND),
        "-p 1",
        "not a site",
        PMedian(KM, 1, DEMAND),
    ),
    "the shortest": (beside(ROADS, "Shortest", *map(min, KM)), "-p 1", "not a site", PMedian(KM, 1)),
    "row numbers": (beside(ROADS, "No.", 1, 2, 3, 4), "-p 1", "not a site", PMedian(KM, 1)),
    "zeros for half a matrix": (
        ",A,B,C\nA,0,0,0\nB,5,0,0\nC,9,4,0\n",
        "-p 1",
        None,
        PMedian([[0, 5, 9], [5, 0, 4], [9, 4, 0]], 1),
    ),
    "an error for a place": (
        "from,to,km\n1,2,4\n#REF!,2,7\n1,3,5\n2,3,6\n",
        "-p 1",
        "'#REF!'",
        PMedian([[0, 4, 5], [4, 0, 6], [5, 6, 0]], 1),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_understood_or_refused_by_name(run, case):
    content, flags, said, expected = CASES[case]
    problem, refusal = run(content, flags)
    assert said in (refusal or "") if said else refusal is None
    assert problem.fingerprint() == expected.fingerprint()


def test_pairs_without_distances_are_no_matrix(refusal):
    assert "'dest' is not a site" in refusal("from,dest\n1,2\n1,3\n2,3\n", p=1)
