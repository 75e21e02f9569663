"""A scikit-fuzzy control system as flat tables, and the kernel that runs Mamdani inference on them."""

from typing import Any

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.light import light_kernel

# The rules become one program in postfix: rows of (step, term, weight).
_PUSH, _NOT, _MIN, _MAX, _PRODUCT, _CONCLUDE, _DROP = range(7)
_JOINS = {
    np.fmin: _MIN,
    np.minimum: _MIN,
    min: _MIN,
    np.fmax: _MAX,
    np.maximum: _MAX,
    max: _MAX,
    np.multiply: _PRODUCT,
}
NO_OPINION = 0.5  # an output for which no rule fires

Names = tuple[str, ...]
Tables = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class _Unsupported(Exception):
    """The system uses something that only scikit-fuzzy can run."""


def compile_system(system: Any, inputs: Names, outputs: Names) -> Tables | None:
    """The tables for `infer`, or None for chained rules, other defuzzifiers and custom functions."""
    try:
        return _tables(system, inputs, outputs)
    except _Unsupported:
        return None


def _tables(system: Any, inputs: Names, outputs: Names) -> Tables:
    from skfuzzy.control.antecedent_consequent import accumulation_max

    variables = {variable.label: variable for variable in (*system.antecedents, *system.consequents)}
    for output in system.consequents:
        plain = output.defuzzify_method == "centroid" and output.accumulation_method is accumulation_max
        if not plain or output.label not in outputs:
            raise _Unsupported
    terms: list[Any] = []
    spans = np.zeros((len(inputs + outputs), 3), np.int64)  # first term, last term + 1, points
    for index, label in enumerate(inputs + outputs):
        if label in variables:
            universe = variables[label].universe
            if len(universe) < 2 or (np.diff(universe) <= 0).any():
                raise _Unsupported
            spans[index] = len(terms), len(terms) + len(variables[label].terms), len(universe)
            terms += variables[label].terms.values()
    curves = np.zeros((len(terms), 2, spans[:, 2].max()))
    for curve, term in zip(curves, terms, strict=True):
        curve[:, : len(term.mf)] = term.parent.universe, term.mf
    numbers = {id(term): number for number, term in enumerate(terms)}

    def number_of(term: Any) -> int:
        if id(term) not in numbers:
            raise _Unsupported
        return numbers[id(term)]

    def condition(node: Any, rule: Any) -> list[tuple[int, int, float]]:
        if not hasattr(node, "kind"):
            if node.parent.label not in inputs:
                raise _Unsupported
            return [(_PUSH, number_of(node), 0)]
        if node.kind == "not":
            return [*condition(node.term1, rule), (_NOT, 0, 0)]
        join = rule.and_func if node.kind == "and" else rule.or_func
        if join not in _JOINS:
            raise _Unsupported
        return [*condition(node.term1, rule), *condition(node.term2, rule), (_JOINS[join], 0, 0)]

    program = []
    for rule in system.rules:
        program += condition(rule.antecedent, rule)
        program += [(_CONCLUDE, number_of(then.term), then.weight) for then in rule.consequent]
        program.append((_DROP, 0, 0))
    steps = np.array([row[:2] for row in program], np.int64)
    return spans, curves, steps, np.array([row[2] for row in program], np.float64)


@kernel
def _membership(curves: np.ndarray, term: int, points: int, x: float) -> float:
    x = min(max(x, curves[term, 0, 0]), curves[term, 0, points - 1])
    left, right = 0, points - 1
    while right - left > 1:
        middle = (left + right) // 2
        left, right = (middle, right) if curves[term, 0, middle] <= x else (left, middle)
    part = (x - curves[term, 0, left]) / (curves[term, 0, right] - curves[term, 0, left])
    return curves[term, 1, left] + part * (curves[term, 1, right] - curves[term, 1, left])


@kernel
def _centroid(curves: np.ndarray, cuts: np.ndarray, first: int, last: int, points: int) -> float:
    """As scikit-fuzzy does it: linear between the universe's points and those where a set meets its cut."""
    area, moment = 0.0, 0.0
    x, y = curves[first, 0, 0], 0.0
    for term in range(first, last):
        y = max(y, min(cuts[term], curves[term, 1, 0]))
    for right in range(1, points):
        part = 0.0
        while part < 1:
            reached, part = part, 1.0
            for term in range(first, last):
                low, high = curves[term, 1, right - 1], curves[term, 1, right]
                if (low - cuts[term]) * (high - cuts[term]) < 0:
                    meeting = (cuts[term] - low) / (high - low)
                    part = meeting if reached < meeting < part else part
            next_x, next_y = curves[first, 0, right - 1] * (1 - part) + curves[first, 0, right] * part, 0.0
            for term in range(first, last):
                height = curves[term, 1, right - 1] * (1 - part) + curves[term, 1, right] * part
                next_y = max(next_y, min(cuts[term], height))
            area += (next_x - x) * (y + next_y)
            moment += (next_x - x) * (y * (2 * x + next_x) + next_y * (x + 2 * next_x))
            x, y = next_x, next_y
    return min(1.0, max(0.0, moment / (3 * area))) if area > 0 else NO_OPINION


@light_kernel
def infer(
    spans: np.ndarray, curves: np.ndarray, steps: np.ndarray, weights: np.ndarray, inputs: np.ndarray
) -> np.ndarray:
    """The crisp outputs."""
    truth, stack = np.zeros(len(curves)), np.zeros(len(steps))
    for index in range(len(inputs)):
        for term in range(spans[index, 0], spans[index, 1]):
            truth[term] = _membership(curves, term, spans[index, 2], inputs[index])
    top = -1
    for index in range(len(steps)):
        step, term = steps[index, 0], steps[index, 1]
        if step == _PUSH:
            top += 1
            stack[top] = truth[term]
        elif step == _CONCLUDE:
            truth[term] = max(truth[term], stack[top] * weights[index])
        elif step == _NOT:
            stack[top] = 1 - stack[top]
        else:
            top -= 1
            if step != _DROP:
                a, b = stack[top], stack[top + 1]
                stack[top] = min(a, b) if step == _MIN else max(a, b) if step == _MAX else a * b
    outputs = np.zeros(len(spans) - len(inputs))
    for index in range(len(inputs), len(spans)):
        first, last, points = spans[index, 0], spans[index, 1], spans[index, 2]
        outputs[index - len(inputs)] = _centroid(curves, truth, first, last, points)
    return outputs


@light_kernel
def highest_set(curves: np.ndarray, x: float) -> int:
    """Which of the sets is highest at `x`; where all are zero, the middle one."""
    best, height = len(curves) // 2, 0.0
    for term in range(len(curves)):
        here = _membership(curves, term, curves.shape[2], x)
        if here > height:
            best, height = term, here
    return best
