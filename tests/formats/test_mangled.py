"""Whatever is done to a file, reading it gives a problem or an InputError that names the file."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fga_deap import InputError, read_all
from fga_deap.formats import FORMATS
from fga_deap.formats.writing import instance_json

pytestmark = pytest.mark.filterwarnings("error")

NEEDS_P = ("holes.tsp", "depots.csv", "clinics.csv")
OTHERS = ("orlib.txt", "sac94.dat", "graph.txt", "projects.csv", "trucks.csv", "crews.csv", "p-median.json")
PIECES = [
    *("", " ", "\n", "\t", ",", ";", '"', "#", "-", "[", "}", "\x00", "\x1b", "é", "²", "\u0663"),
    *("0", "-1", "1.5", "1,234", "1e999", "nan", "1000000000", "9" * 30, "9" * 5000, "null", "true"),
    *("yes", "requires", "5k", "x", "<=", "min", "fixed cost", "to", "site", "existing", "inf", "type"),
    *("capacity", "total", "id", "value", "weight", "demand", "x", "from", "EOF", "GEO", "EXPLICIT"),
]
SCALARS = st.sampled_from([None, True, 0, 1, 2, -1, 0.5, 1e300, 10**400, "", "a", "floor"])
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("ab"), inner)
)


def check(path, content, **options):
    path.write_bytes(content)
    try:
        problems = read_all(path, **options)
    except InputError as error:
        assert str(error).startswith(f"{path}: ") and str(error).replace("\n", "").isprintable()
    else:
        assert problems and all(json.loads(instance_json(problem)) for problem in problems)


@pytest.mark.parametrize("name", NEEDS_P + OTHERS)
@settings(max_examples=60)
@given(data=st.data())
def test_edited_text(samples, tmp_path, name, data):
    pieces = re.split(r"([,\s])", (samples / name).read_text(encoding="utf-8"))
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(pieces)))
        length = data.draw(st.sampled_from([0, 1, 1, 2, 9, 10_000]))
        pieces[start : start + length] = [data.draw(st.sampled_from(PIECES))]
    check(tmp_path / name, "".join(pieces).encode(), p=2 if name in NEEDS_P else None)


@settings(max_examples=300)
@given(
    rows=st.lists(st.lists(st.sampled_from([*PIECES, *"0011223y"]), max_size=4), max_size=5),
    delimiter=st.sampled_from(",; \t"),
    format=st.sampled_from([None] * 6 + list(FORMATS)),
    p=st.sampled_from([None, 1]),
)
def test_small_grids(tmp_path, rows, delimiter, format, p):
    check(tmp_path / "grid", "\n".join(map(delimiter.join, rows)).encode(), format=format, p=p)


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "knapsack", "profits": [1, 2], "weights": [[1, 2]], "capacities": [2], "resources": ["a"]},
        {
            "kind": "multiple-knapsack",
            "profits": [1, 2],
            "weights": [1, 2],
            "capacities": [2],
            "knapsacks": None,
        },
        {"kind": "p-median", "p": 1, "distances": [[1, 2]], "demand": [1], "customers": ["a"]},
        {"kind": "p-median", "p": 1, "points": [[1, 2]], "rounding": "none", "great_circle": True},
    ],
)
@given(data=st.data())
def test_json_of_any_shape(tmp_path, fields, data):
    keys = st.sampled_from([*fields, "names", "name", "version"])
    changes = data.draw(st.dictionaries(keys, VALUES, min_size=1, max_size=2))
    check(tmp_path / "odd.json", json.dumps(fields | changes).encode())


@pytest.mark.parametrize("name", ["projects.xlsx", "projects.csv"])
@given(start=st.integers(0, 6000), noise=st.binary(max_size=8))
def test_damaged_bytes(samples, tmp_path, name, start, noise):
    content = (samples / name).read_bytes()
    start %= len(content)
    check(tmp_path / name, content[:start] + noise + content[start + 4 :])
