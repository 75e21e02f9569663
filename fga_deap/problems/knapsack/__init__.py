"""The multidimensional knapsack problem, in layers. Each imports only from those before it.

`data`; `model` and `relaxation`, the bounds; `packing` and `toolbox`, for bit strings; `ruled`, their
counterpart under rules, with its searches; `problem`; then `generator`, the operators of the `papers`, and
the searches that `auto` runs without rules.
"""
