import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest
from deap.tools import Logbook
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, findSystemFonts, get_font

import fga_deap as fga
from fga_deap.experiments import plots
from fga_deap.experiments.experiment import Experiment
from fga_deap.experiments.runs import Run
from tests.algorithms.adaptive.kit import counting, search

FORMULA = r"$\oops{ in $"
LOGBOOK = [
    {"gen": 0, "best": float("nan"), "crossover": None, "mutation": None},
    {"gen": 1, "best": 5, "crossover": "cxA", "mutation": None, "improved": 1, "children": 10},
    {"gen": 2, "best": 7, "crossover": "cxB", "mutation": None, "improved": 5, "children": 10},
    {"gen": 3, "best": 7, "crossover": "cxA", "mutation": None, "improved": 5, "children": 20},
]


@pytest.fixture
def ax():
    return Figure().subplots()


def answer(problem, solution):
    value = problem.value(solution)
    return fga.Result(
        problem.kind, problem.name, "a", 1, value, value, 0, solution, 0, 0, 0, "time", Logbook()
    )


def words(save, path, *arguments):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save(path, *arguments)
    return {text.strip() for text in ElementTree.parse(path).getroot().itertext()}


def test_the_sheet_of_a_fuzzy_run_tells_its_story_in_the_users_words(tmp_path):
    weights = fga.generate_knapsack(40, 2, seed=1).weights
    problem = fga.Knapsack(weights[0] + 99, weights, [9000, 9000], resources=[FORMULA, "b"], name=FORMULA)
    found = words(
        plots.save_sheet, tmp_path / "run.svg", problem, fga.solve(problem, "fga", 1, generations=40)
    )
    assert {"Best so far", "T3", "Rates", "Operators chosen", "% of the children", FORMULA} <= found


@pytest.mark.parametrize(
    ("problem", "solution", "title"),
    [
        (fga.Knapsack([1], [0], 0), [0], "Loads"),
        (fga.MultipleKnapsack([1, 2], [1, 1], [1] * 40), [None, 3], "Loads"),
        (fga.PMedian([[0, 1], [1, 0]], 1), [1], "Demand served"),
        (fga.PMedian.from_points([[0, 0]], 1, names=[FORMULA]), [0], FORMULA),
    ],
)
def test_a_sheet_without_a_logbook_shows_the_answer(tmp_path, problem, solution, title):
    found = words(plots.save_sheet, tmp_path / "run.svg", problem, answer(problem, solution))
    assert title in found
    assert "Best so far" not in found


def test_convergence_starts_at_the_first_feasible_answer(ax):
    assert plots.plot_convergence(LOGBOOK, ax).lines[0].get_xydata().tolist() == [[1, 5], [2, 7], [3, 7]]


def test_a_rounding_error_in_the_bound_does_not_look_like_a_gap(ax):
    result = answer(fga.Knapsack([1000], [1], 1), [0])
    result.logbook.record(gen=0, best=1000)
    low, high = plots.plot_convergence(replace(result, bound=1000 + 1e-8), ax).get_ylim()
    assert low < 1000 - 1e-3 and high > 1000 + 1e-3


def test_improvements_are_shares_of_each_operators_children(ax):
    plots.plot_improvements(LOGBOOK, ax)
    shares = {
        name.get_text(): bar.get_width() for name, bar in zip(ax.get_yticklabels(), ax.patches, strict=True)
    }
    assert shares == {"cxA": 20, "cxB": 50}


def test_choices_mark_the_generations_of_each_operator(ax):
    rows = [mesh.get_array().ravel().tolist() for mesh in plots.plot_choices(LOGBOOK, ax).collections]
    assert rows == [[1, 0, 1], [0, 1, 0]]


def test_loads_are_shares_of_the_capacities(ax):
    problem = fga.Knapsack([1, 1], [[2, 9], [6, 9]], [8, 12])
    assert [bar.get_width() for bar in plots.plot_loads(problem, answer(problem, [0]), ax).patches] == [
        25,
        50,
    ]
    with pytest.raises(fga.InputError, match="made from points"):
        plots.plot_map(problem, answer(problem, [0]), ax)


def test_a_map_is_not_torn_at_the_date_line(ax):
    problem = fga.PMedian.from_points([[-17, 179], [-16, -179]], 1, great_circle=True)
    spokes = plots.plot_map(problem, answer(problem, [0]), ax).collections[0].get_segments()
    assert spokes[1].tolist() == [[181, -16], [179, -17]]


def test_a_benchmarks_curve_runs_from_the_mean_first_gap_to_the_mean_last(ax, tmp_path):
    first = Run("x", "x", f"_{FORMULA}", "", {}, 1, 90, 200, 100, trace=[[10, 50], [40, 90]])
    second = replace(first, seed=2, value=100, evaluations=50, trace=[[5, 70], [50, 100]])
    experiment = Experiment([first, second], {"x": (True, 100)})
    assert plots.plot_progress(experiment, ax).lines[0].get_xydata()[[0, -1]].tolist() == [[10, 40], [100, 5]]
    found = words(plots.save_comparison, tmp_path / "all.svg", experiment)
    assert {f"_{FORMULA}", "gap to the best known value, %"} <= found


def test_what_cannot_be_saved_is_refused_beforehand(tmp_path, monkeypatch):
    with pytest.raises(fga.InputError, match=r"must end in \.png"):
        plots.check_plot(tmp_path / "run.gif")
    with pytest.raises(fga.InputError, match="does not exist"):
        plots.check_plot(tmp_path / "nowhere" / "run.png")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(fga.InputError, match="pip install matplotlib"):
        plots.check_plot(tmp_path / "run.png")
    with pytest.raises(fga.InputError, match="pip install matplotlib"):
        plots.plot_choices(LOGBOOK)


def test_a_flat_best_so_far_gives_way_to_the_items(tmp_path):
    problem = fga.Knapsack([5, 3], [2, 4], 4, names=["Roof", "Van"])
    result = answer(problem, [0])
    result.logbook.extend({"gen": gen, "best": 5} for gen in range(3))
    found = words(plots.save_sheet, tmp_path / "run.svg", problem, result)
    assert {"Items", "Roof", "Van"} <= found and "Best so far" not in found


def test_items_stand_at_their_share_and_their_profit(ax):
    problem = fga.Knapsack([5, 3], [[2, 4], [0, 10]], [4, 10])
    left_out, chosen = plots.plot_items(problem, answer(problem, [0]), ax).collections
    assert (chosen.get_offsets().tolist(), left_out.get_offsets().tolist()) == ([[25, 5]], [[100, 3]])


def test_a_map_names_many_sites(ax):
    problem = fga.PMedian.from_points([[x, y] for x in range(5) for y in range(5)], 25)
    assert len(plots.plot_map(problem, answer(problem, list(range(25))), ax).texts) == 25


@pytest.mark.parametrize("name", ["北京", "दिल्ली"])
def test_a_name_gets_a_font_that_has_its_letters(ax, name):
    if not any(
        get_font(path).get_char_index(ord(name[0])) for path in findSystemFonts() if "Emoji" not in path
    ):
        pytest.skip("no installed font has this script")
    problem = fga.PMedian.from_points([[0, 0]], 1, names=[name])
    (text,) = plots.plot_map(problem, answer(problem, [0]), ax).texts
    assert get_font(findfont(text.get_fontfamily()[-1])).get_char_index(ord(name[0]))


def test_the_operators_bars_add_up_to_the_evaluations_of_each(ax):
    _, logbook = search(counting(sum), "bits", 40, 900)
    plots.plot_operators(logbook, ax)
    areas = [sum(bar.get_width() * bar.get_height() for bar in bars) / 0.85 for bars in ax.containers]
    assert areas == pytest.approx([spent for spent in logbook[-1]["spent"] if spent])
    assert any(tick.get_text().startswith("hill_climb") for tick in ax.get_yticklabels())
    with pytest.raises(fga.InputError, match="logbook of eaAdaptive"):
        plots.plot_operators(LOGBOOK, ax)
