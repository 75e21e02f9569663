import pytest

TOWNS = "name,x,y,demand\nA,0,0,10\nB,3,-4,1\nC,6,8.5,2\n"
MATRIX = ",A,B,C\nA,0,4,9\nB,5,0,3\nC,8,2,0\n"
DISTANCES = [[0, 4, 9], [5, 0, 3], [8, 2, 0]]


@pytest.mark.parametrize(
    "text",
    [
        TOWNS,
        TOWNS + "Total,,,13\n",
        "Our towns\n\n" + TOWNS.replace(",", ";").replace(".", ",").replace("-", "\u2212"),
        "id,Y (m),X (m),Population,Town,zip\n7,0,0,10,A,1000\n8,-4,3,1,B,2000\n9,8.5,6,2,C,3000\n",
    ],
)
def test_points(load, text):
    problem = load(text, p=2, rounding="floor")
    assert (problem.points.tolist(), problem.demand.tolist()) == ([[0, 0], [3, -4], [6, 8.5]], [10, 1, 2])
    assert (problem.names, problem.rounding, problem.great_circle) == (("A", "B", "C"), "floor", False)


def test_degrees_have_no_thousands(load):
    problem = load("Longitude\tLatitude\n11.575\t48.137\n-3.703\t40.417\n", p=1)
    assert problem.points.tolist() == [[48.137, 11.575], [40.417, -3.703]]
    assert (problem.great_circle, problem.names) == (True, None)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (MATRIX, "ABC"),
        ("Road distances,km\n\n" + MATRIX, "ABC"),
        ("Town" + MATRIX.replace("0", "-", 1).replace("0", ""), "ABC"),
        (MATRIX + "Total,13,6,12\n", "ABC"),
        (MATRIX.replace("A", "X").replace("B", "Y"), "XYC"),
        ("A,B,C\n0,4,9\n5,0,3\n8,2,0\n", "ABC"),
        (",0,1,2\n0,0,4,9\n1,5,0,3\n2,8,2,0\n", "012"),
        ("0,1,2\n0,4,9\n5,0,3\n8,2,0\n", "012"),
        ("0,4,9\n5,0,3\n8,2,0\n", None),
        ("0\t4\t9\n5\t0\t3\n8\t2\t0\n", None),
    ],
)
def test_a_square_matrix(load, text, names):
    problem = load(text, p=1)
    assert problem.distances.tolist() == DISTANCES
    assert problem.names == problem.customers == (names and tuple(names))


def test_a_rectangle_must_say_that_it_holds_distances(load, refusal):
    text = ",North,South,demand\nA,1,2,10\nB,3,4,20\nC,5,6,30\n"
    assert refusal(text, p=1).endswith("--format distance-table -p 1")
    for problem in (load("From / to" + text, p=1), load(text, p=1, format="distance-table")):
        assert (problem.names, problem.customers) == (("North", "South"), ("A", "B", "C"))
        assert (problem.distances.tolist(), problem.demand.tolist()) == (
            [[1, 2], [3, 4], [5, 6]],
            [10, 20, 30],
        )
    assert load("1,5\n3,4\n5,6\n", p=1, format="distance-table").distances.tolist() == [
        [1, 5],
        [3, 4],
        [5, 6],
    ]


@pytest.mark.parametrize(
    "text", ["North,South\n1,2\n3,4\n5,6\n", "A,1,5\nB,3,4\n", "A,B,C\nA,0,4,9\nB,5,0,3\n"]
)
def test_distances_are_never_taken_for_names(refusal, text):
    assert refusal(text, p=1, format="distance-table").startswith(
        ("line 1, column 1: the first", "line 2: 4 cel")
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOWNS.replace("-4", ""), "line 3, column 3 ('y'): the cell is empty"),
        (TOWNS.replace("10", "-1"), "line 2, column 4 ('demand'): -1 is negative"),
        ("lat,lon\n95,0\n", "line 2, column 1 ('lat'): 95 is past the limit of 90"),
        (MATRIX.replace("3", ""), "line 3, column 4 ('C'): the cell is empty"),
        (",A,B,Total\nA,0,4,4\nB,5,0,5\n", "line 1, column 4: 'Total' is not a site"),
        ("from,A,B,Average km\nx,1,3,2\n", "line 1, column 4: 'Average km' is not a site"),
        (TOWNS + "Mean,3,1.5,4.3\n", "line 5: 'Mean' looks like a summary"),
        ("town,east,north\nA,1,2\nB,3,4\n", "line 1: no known table has the headings"),
    ],
)
def test_faults(refusal, text, message):
    assert refusal(text, p=1).startswith(message)
