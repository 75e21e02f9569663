"""The multidimensional knapsack problem, in layers. Each imports only from those before it.

`data`; `relaxation`, the bound; `packing` and `toolbox`, for bit strings; `problem`; then `generator`,
the operators of the `papers`, and the searches of `auto`.
"""
