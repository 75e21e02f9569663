import gzip
import subprocess
import sys

import pytest

from fga_deap import InputError, read, read_all
from fga_deap.formats import FORMATS, text

SAMPLES = {
    "orlib.txt": ("orlib", {}, "12 items, 2 resources"),
    "sac94.dat": ("sac94", {}, "14 items, 3 resources"),
    "graph.txt": ("graph", {}, "20 customers, 20 sites, p = 4"),
    "holes.tsp": ("tsplib", {"p": 3}, "30 customers, 30 sites, p = 3"),
    "knapsack.json": ("json", {}, "60 items, 5 resources"),
    "multiple-knapsack.json": ("json", {}, "30 items, 4 knapsacks"),
    "p-median.json": ("json", {}, "60 customers, 60 sites, p = 6"),
    "projects.csv": ("knapsack-table", {}, "25 items, 3 resources"),
    "projects.xlsx": ("knapsack-table", {}, "25 items, 3 resources"),
    "portfolio.csv": ("knapsack-table", {}, "6 items, 2 resources"),
    "trucks.csv": ("multiple-knapsack-table", {}, "18 items, 3 knapsacks"),
    "crews.csv": ("multiple-knapsack-table", {}, "12 items, 3 knapsacks"),
    "depots.csv": ("points-table", {"p": 4}, "40 customers, 40 sites, p = 4"),
    "clinics.csv": ("distance-table", {"p": 2}, "10 customers, 5 sites, p = 2"),
}
TEXTS = [name for name in SAMPLES if not name.endswith(".xlsx")]


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_recognised(samples, name):
    format, options, size = SAMPLES[name]
    problem = read(samples / name, 0, **options)
    assert repr(problem).endswith(f"'{name.split('.')[0]}:0': {size}>")
    assert read(samples / name, 0, format=format, **options).fingerprint() == problem.fingerprint()


@pytest.mark.parametrize("name", SAMPLES)
def test_the_format_of_another_family_is_refused(samples, name):
    own, options, _ = SAMPLES[name]
    for format in FORMATS:
        if format != own and not {format[:5], own[:5]} <= {"orlib", "sac94"} and format != "distance-table":
            with pytest.raises(InputError):
                read(samples / name, 0, format=format, **options)


@pytest.mark.parametrize("name", TEXTS)
def test_encodings_and_line_ends_change_nothing(samples, load, name):
    options, content = SAMPLES[name][1], (samples / name).read_text(encoding="utf-8")
    clean = read(samples / name, 0, **options)
    encodings = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    copies = [content.encode(encoding) for encoding in encodings]
    copies += [content.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", " \n\n")]
    for copy in [*copies, content.rstrip(), content + "\x1a", f"```\n{content}```\n"]:
        problem = load(copy, 0, **options)
        assert (problem.fingerprint(), problem.names) == (clean.fingerprint(), clean.names)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Москва", "cp1251"), ("Wrocław", "cp1250"), ("Café", "cp850"), ("Café", "mac-roman"), ("北京", "gbk")],
)
def test_another_code_page_is_refused_rather_than_garbled(refusal, name, encoding):
    message = refusal(f"name,x,y\n{name},1,2\n".encode(encoding), p=1)
    assert message.startswith("line 2: ") and message.endswith("save the file as UTF-8")


def test_choosing_among_instances(samples, refusal):
    path = samples / "orlib.txt"
    assert [problem.name for problem in read_all(path)] == ["orlib:0", "orlib:1", "orlib:2"]
    assert read(path, 2).weights.shape == read(str(path), "2").weights.shape == (4, 20)
    content = path.read_text()
    assert refusal(content).startswith("the file holds 3 instances; choose one with --index")
    assert refusal(content, 3).endswith("the file holds 3 instances, so the index may be 0 to 2")
    assert refusal(content, "first").startswith("no instance is named 'first'")
    assert refusal(content, -1) == "index must be a whole number of at least 0, not -1"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("orlib.txt", {"p": 2}, "p (-p) does not apply to a knapsack benchmark file"),
        ("projects.csv", {"p": 2}, "p (-p) does not apply to a table of items"),
        ("graph.txt", {"rounding": "floor"}, "rounding (--rounding) does not apply to a p-median graph"),
        ("clinics.csv", {"p": 2, "rounding": "none"}, "rounding (--rounding) does not apply"),
        ("depots.csv", {"p": 2, "capacities": {"a": 1}}, "capacities (--capacity) does not apply"),
        ("knapsack.json", {"capacities": {"a": 1}}, 'does not name its "resources"'),
        ("depots.csv", {}, "give p (-p)"),
        ("holes.tsp", {}, "give p (-p)"),
        ("depots.csv", {"p": 0}, "p must be a whole number of at least 1, not 0"),
        ("depots.csv", {"p": 2, "rounding": "up"}, "rounding must be one of"),
        ("depots.csv", {"format": "csv"}, "format must be one of orlib, "),
        ("projects.csv", {"capacities": {"budget": -1}}, "the capacity of 'budget' must be finite"),
        ("projects.csv", {"capacities": {"budget": "9"}}, "the capacity of 'budget' must be a number"),
        ("projects.csv", {"capacities": [9]}, "capacities must map names to limits"),
        ("projects.csv", {"capacities": {"bugdet": 9}}, "named 'bugdet'; the file has 'budget', "),
    ],
)
def test_options_that_do_not_fit(samples, refusal, name, options, message):
    assert message in refusal((samples / name).read_bytes(), 0, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "the file is empty"),
        (b"# nothing yet\n", "the file holds no data"),
        (gzip.compress(b"1", mtime=0), "compressed with gzip"),
        (b"\xd0\xcf\x11\xe0", "save it as plain .xlsx or CSV"),
        (b"name,value\n\x00\x01", "line 2: a zero byte"),
        (b"\xff\xfea", "is not UTF-16"),
    ],
)
def test_files_that_are_no_instance(refusal, content, message):
    assert message in refusal(content)


def test_paths_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match=r"absent\.txt: cannot read the file: No such file"):
        read(tmp_path / "absent.txt")
    with pytest.raises(InputError, match="it is a folder"):
        read(tmp_path)


def test_a_file_past_the_limit_is_not_loaded(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="500,000,001 bytes is past the limit"):
        read(tmp_path / "big")


def test_the_list_of_formats_loads_without_numpy():
    code = "import sys, fga_deap.formats; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
