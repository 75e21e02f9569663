import csv

import pytest

from fga_deap import Knapsack, read_all

CLEAN = Knapsack([8, 10, 15, 4], [4, 5, 8, 3], 11)
ROWS = "8 4\n10 5\n15 8\n4 3\n"
BLOCK = "{}\nn 4\nc 11\nz 19\ntime 0.00\n1,8,4,0\n2,10,5,0\n3,15,8,1\n4,4,3,1\n-----\n\n"


@pytest.mark.parametrize(
    "text",
    [
        "4 11\n" + ROWS,
        "11 4\n" + ROWS,
        "4\n11\n\n" + ROWS,
        "4\n" + ROWS + "11\n",
        "4 11\n" + ROWS + "0 0 1 1\n",
        ("4 11\n" + ROWS).replace(" ", "\t"),
        "4\n0 8 4\n1 10 5\n2 15 8\n3 4 3\n11\n",
        "4 11\n1 8 4\n2 10 5\n3 15 8\n4 4 3\n",
        BLOCK.format("only"),
    ],
)
def test_each_layout(load, text):
    assert load(text).fingerprint() == CLEAN.fingerprint()


def test_the_order_of_the_columns_is_said_and_can_be_turned(load):
    assert "--format plain-knapsack-weights-first" in load("4 11\n" + ROWS).source.notes[0]
    assert load("4 11\n" + ROWS, format="plain-knapsack-weights-first").profits.tolist() == [4, 5, 8, 3]


def test_blocks_have_names(load):
    assert load(BLOCK.format("one") + BLOCK.format("two").replace("c 11", "c 9"), "two").capacities == [9]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 11\n" + ROWS, "line 5: the file has 4 lines of items, but starts by promising 5"),
        ("4\n" + ROWS, "line 5: the file is cut short: 1 number is missing"),
        ("4 11\n" + ROWS + "7\n", "line 6: 1 number is left over"),
        ("3 11\n5 8 4\n9 10 5\n2 15 8\n", "line 2: the items must be numbered in order"),
        (BLOCK.format("a").replace("n 4", "n 5"), "line 9: the file is cut short"),
    ],
)
def test_faults(refusal, text, message):
    assert refusal(text).startswith(message)


def test_the_public_files(public_data):
    folder = public_data / "kp"
    found = {one.name: one for path in folder.glob("[kn]*") for one in read_all(path)}
    assert set(found) == {row["instance"] for row in csv.DictReader((folder / "best_known.csv").open())}
    first = found["knapPI_11_2000_1000:0"]
    assert (len(first.profits), first.profits[0], first.weights[0, 0], *first.capacities) == (
        2000,
        1136,
        672,
        125640,
    )
