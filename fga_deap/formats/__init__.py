"""Reading instances and writing answers. This file imports nothing, so that `--help` can list these."""

FORMATS = (
    "orlib",
    "orlib-no-optimum",
    "orlib-capacities-first",
    "orlib-no-optimum-capacities-first",
    "sac94",
    "plain-knapsack",
    "plain-knapsack-weights-first",
    "pisinger",
    "graph",
    "tsplib",
    "json",
    "knapsack-table",
    "multiple-knapsack-table",
    "points-table",
    "distance-table",
    "pair-table",
)

# The keywords of `read`, and the flags that they stand for.
FLAGS = {
    "format": "--format",
    "p": "-p",
    "rounding": "--rounding",
    "columns": "--column",
    "capacities": "--capacity",
    "minimums": "--minimum",
    "require": "--require",
    "forbid": "--forbid",
    "picks": "--pick",
    "max_distance": "--max-distance",
}

ROLES = (
    *("name", "profit", "resource", "quantity", "group", "required", "needs", "excludes"),
    *("x", "y", "lat", "lon", "demand", "customer", "site", "distance", "capacity", "opening-cost"),
    *("candidate", "ignore"),
)

VERSION = 1  # of the JSON and CSV files that we write
