"""The core of a knapsack without rules, and the searches that `auto` runs on it."""
