"""The cells of a matrix of distances: its gaps, and the rows and columns that are unlike the rest."""

import math
import re
from collections.abc import Sequence

import numpy as np

from fga_deap.formats.instance import folded, quoted
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import numbers
from fga_deap.formats.tables.table import Table

UNUSABLE = {"inf", "+inf", "infinity", "∞", "x", "no route", "unreachable", "too far"}
_UNLIKE = 8  # times as large or as small as the usual distance


def distances_in(table: Table, column: int) -> np.ndarray:
    """A column of distances, with inf where a cell says that there is no way, and NaN where it is empty."""
    cells = table.cells(column)
    odd = {cell for cell in set(cells) if not cell[:1].isdigit()}
    barred = {cell for cell in odd if cell.lower() in UNUSABLE}
    odd = barred | set(filter(words.is_missing, odd))
    if not odd:
        return np.asarray(numbers(table, column))
    values = np.array([math.inf if cell in barred else math.nan for cell in cells])
    if at := [position for position, cell in enumerate(cells) if cell not in odd]:
        values[at] = numbers(table, column, at=at)
    return values


def filled(
    table: Table, matrix: np.ndarray, columns: Sequence[int], customers: Sequence[str], corner: int
) -> np.ndarray:
    """The matrix without gaps: a place is at no distance from itself, and half a matrix holds both ways."""
    if table.given.get(corner) != "distance":
        matrix = _without_padding(matrix)
    if not np.isnan(matrix).any():
        return matrix
    row_of = {folded(name): at for at, name in enumerate(customers)}
    twins = [row_of.get(folded(table.headings[column])) for column in columns]
    for site, row in enumerate(twins):
        if row is not None and (
            np.isnan(matrix[row, site]) or table.rows[row].at(columns[site]).lower() == "x"
        ):
            matrix[row, site] = 0
    if None not in twins and len(twins) > 1:
        square = matrix[twins]  # type: ignore[index]
        gaps = np.isnan(square)
        if gaps.any() and not np.triu(~gaps & ~gaps.T, 1).any():
            matrix[twins] = np.where(gaps, square.T, square)  # type: ignore[index]
            table.survey.notes.append("Half of the matrix is empty, so each distance holds both ways.")
    gaps = np.argwhere(np.isnan(matrix))
    if len(gaps) and table.given.get(corner) != "distance":
        row, column = table.rows[gaps[0, 0]], columns[gaps[0, 1]]
        fault = f"{quoted(row.at(column))} is no distance" if row.at(column) else "the cell is empty"
        fault += f", as are {len(gaps) - 1:,} more" * (len(gaps) > 1)
        fault += "; if such pairs cannot be used, give the corner the role 'distance'"
        table.survey.doubt(str(table.refusal(row, column, fault)), columns={table.handle(corner): "distance"})
    elif len(gaps):
        table.survey.notes.append(
            f"Pairs with no distance cannot be used ({len(gaps):,} of {matrix.size:,})."
        )
    return np.where(np.isnan(matrix), math.inf, matrix)


def _without_padding(matrix: np.ndarray) -> np.ndarray:
    """A square with gaps in place of the zeros that fill one half of it, if the other half has none."""
    if (
        len(matrix) == matrix.shape[1] > 2
        and not matrix.diagonal().any()
        and 0 in (matrix[0, 1], matrix[1, 0])
    ):
        below = np.tri(len(matrix), k=-1, dtype=bool)
        for half in (below, below.T):
            if not matrix[half].any() and matrix[half.T].all():
                return np.where(half, np.nan, matrix)
    return matrix


def unlike(matrix: np.ndarray, lines: Sequence[int]) -> list[int]:
    """Which of these rows of a matrix hold numbers of another order than the others, or only 0 and 1."""
    if len(matrix) < 3 or matrix.shape[1] < 2:
        return []
    values = np.where(np.isfinite(matrix) & (matrix > 0), matrix, np.nan)[:, :500]
    if np.isnan(values).all():
        return []
    largest = np.nanmax(values)
    often = largest >= 9999 and (values == largest).any(axis=1).sum() > 1
    if often or re.fullmatch("9{3,}|10{3,}", f"{largest:.0f}"):  # it stands for "too far"
        values[values == largest] = np.nan
    known = ~np.isnan(values).all(axis=1)
    if known.sum() < 3:
        return []
    low, middle, high = np.full((3, len(values)), np.nan)
    low[known], middle[known], high[known] = (
        f(values[known], axis=1) for f in (np.nanmin, np.nanmedian, np.nanmax)
    )
    usual, usual_low, usual_high = (np.nanmedian(figure) for figure in (middle, low, high))
    large = (middle > 3 * usual_high) & ((middle > _UNLIKE * usual) | (high > 6 * usual_high))
    small = (middle * _UNLIKE < usual) & (high < usual_low)
    marks = (low == 1) & (high == 1) & (usual > 3)
    return [line for line in lines if large[line] or small[line] or marks[line]]
