"""How many depots should serve forty towns, and where, if each costs money and holds only so much?"""

from pathlib import Path

import fga_deap as fga

towns = fga.read(Path(__file__).parents[1] / "problems" / "depots.csv", p=1)
names, total = towns.names, towns.demand.sum()


def depots(p, max_distance):
    return fga.PMedian.from_points(
        towns.points,
        p,
        towns.demand,
        rules=[
            fga.Require(names[0]),
            fga.Pick(names[1:6], at_most=1),
        ],  # one exists; five share a labour market
        opening_costs=10 * total,  # in the unit of the rest: demand times kilometres
        capacities=total // 3,
        max_distance=max_distance,
        great_circle=True,
        names=names,
    )


problem = depots(None, max_distance=300)  # the opening costs decide how many
result = fga.solve(problem, seed=1, alternatives=2)
for depot in problem.details(result.solution)["sites"]:
    print("{name} serves {customers} towns within {farthest:.0f} km: {load} of {capacity}".format(**depot))
print(f"{names[-1]} is served from {names[result.assignment[-1]]}.")
for other in result.alternatives:
    print(f"{other.value / result.value - 1:.2%} dearer:", ", ".join(names[site] for site in other.solution))

try:
    fga.solve(depots(2, max_distance=300))
except fga.Infeasible as error:
    print(f"With two depots, {error}.")
