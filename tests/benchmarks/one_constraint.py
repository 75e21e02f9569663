"""Knapsacks with one constraint: Pisinger's and Jooken's hard instances, and a million items.

FGA_DEAP_DATA=... python -m tests.benchmarks.one_constraint [PART ...]
"""

from functools import cache

import fga_deap as fga
from tests.benchmarks import milp
from tests.benchmarks.common import data, print_table, run_parts
from tests.benchmarks.ruled_files import references


@cache
def instances(stem):
    return fga.read_all(data(f"kp/{stem}.{'csv' if stem.startswith('knapPI') else 'in'}"))


def outcome(key, solver):
    """The percent short of the optimum, and whether `auto` has a proof."""
    stem, position = key.split(":")
    problem = instances(stem)[int(position)]
    result = None if solver else fga.solve(problem, seed=1, time_limit=1)
    try:
        value = result.value if result else problem.value(solver(problem, 1))
    except fga.InputError:  # a solver's tolerances let too much in
        return None, False
    return 100 * (1 - value / references("kp")[key]), result is not None and result.stopped_by == "optimal"


def hard(each):
    keys, rows = list(references("kp")), []
    for label, solver in ("`auto`", None), ("OR-Tools", milp.or_tools), ("HiGHS", milp.highs):
        outcomes, row = dict(zip(keys, each(outcome, [(key, solver) for key in keys]), strict=True)), [label]
        for pisinger in True, False:
            gaps, proofs = zip(
                *(outcomes[key] for key in keys if key.startswith("knapPI") == pisinger), strict=True
            )
            worst = max(gap for gap in gaps if gap is not None)
            row += [f"{gaps.count(0)}" + f" ({sum(proofs)} proved)" * (not solver), f"{worst:.6f}"]
        rows.append([*row, sum(gap is None for gap, _ in outcomes.values())])
    print_table(
        ["At 1 s", "Optimal of Pisinger's 60", "Worst gap", "Of Jooken's 36", "Worst gap", "Overfull"], rows
    )


def million(_each):
    rows = []
    for decimals in 0, 3:
        problem = fga.generate_knapsack(10**6, 1, seed=1, profits="uncorrelated", decimals=decimals)
        result = fga.solve(problem, seed=1, time_limit=10)
        rows.append([decimals, result.stopped_by, f"{result.seconds:.1f}"])
    print_table(["A million uncorrelated items: decimals", "Stopped by", "Seconds"], rows)


if __name__ == "__main__":
    run_parts(__doc__.splitlines()[0], {"hard": hard, "million": million})
