"""The free MILP solvers on a knapsack: one thread, no gap tolerance, and the model's building not counted.

Each returns the chosen items. OR-Tools and highspy cannot share a process, hence the late imports.
"""

from itertools import pairwise

import numpy as np


def rows_of(model):
    for rows in model.rows:
        for (first, end), limit in zip(pairwise(rows.starts), rows.limits.tolist(), strict=True):
            yield rows.columns[first:end], rows.values[first:end].astype(float), float(limit)


def highs_model(problem, seconds):
    import highspy

    model, solver = problem.model(), highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    solver.addIntegrals(len(model), lb=0, ub=model.highest.tolist(), obj=(-model.gains).tolist())
    for columns, values, limit in rows_of(model):
        solver.addRow(-highspy.kHighsInf, limit, len(columns), columns, values)
    solver.setOptionValue("time_limit", float(seconds))
    return solver


def highs(problem, seconds):
    solver = highs_model(problem, seconds)
    if solver.run().name == "kError":
        raise RuntimeError("HiGHS failed: it takes one thread only in a process that has solved no LP yet")
    return problem.model().solution(np.rint(solver.getSolution().col_value).astype(int).clip(0))


def scip(problem, seconds):
    import pyscipopt

    model, solver = problem.model(), pyscipopt.Model()
    solver.hideOutput()
    x = [
        solver.addVar(vtype="B" if most == 1 else "I", ub=most, obj=gain)
        for gain, most in zip(model.gains.tolist(), model.highest.tolist(), strict=True)
    ]
    for columns, values, limit in rows_of(model):
        solver.addCons(
            pyscipopt.quicksum(w * x[at] for at, w in zip(columns, values.tolist(), strict=True)) <= limit
        )
    solver.setMaximize()
    solver.setParam("limits/time", seconds)
    solver.optimize()
    return model.solution(np.array([round(solver.getVal(one)) for one in x])) if solver.getNSols() else []


def or_tools(problem, seconds):
    """Its dedicated knapsack solver."""
    from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

    solver = KnapsackSolver(SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER, "")
    solver.set_time_limit(seconds)
    solver.init(problem.profits.tolist(), problem.weights.tolist(), problem.capacities.tolist())
    solver.solve()
    return [item for item in range(len(problem.profits)) if solver.best_solution_contains(item)]


def cp_sat(problem, seconds):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in problem.profits]
    for row, capacity in zip(problem.weights.tolist(), problem.capacities.tolist(), strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(x, row) <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(x, problem.profits.tolist()))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return [item for item, one in enumerate(x) if found and solver.value(one)]
