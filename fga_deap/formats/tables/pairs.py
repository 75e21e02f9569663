"""Lists of origin, destination and distance. A pair that is not listed cannot be used."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.base.limits import MAX_CELLS, check_size
from fga_deap.formats.instance import loosely, quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.leftovers import describes
from fga_deap.formats.tables.matrix import distances_in
from fga_deap.formats.tables.numerals import readings
from fga_deap.formats.tables.places import claim_demand, claim_sites, site_terms
from fga_deap.formats.tables.points import axis_of
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.pmedian.problem import PMedian

_ENDS = words.ORIGIN + words.DESTINATION + words.CUSTOMER + words.SITE


def lists_pairs(table: Table) -> bool:
    """Whether a table has a row a pair of places, by its headings or by how its names repeat."""
    if table.having("customer") and table.having("site") and table.having("distance"):
        return True
    ends, measures = _ends(table), table.having("distance") or _measures(table)
    if len(ends) < 2:
        return False
    if table.survey.options.p and len(table.headings) == 3:  # as a matrix is melted
        measures = measures or [column for column in _figures(table) if column not in ends]
    first, second = (table.cells(column)[:5000] for column in ends[:2])
    repeats = 3 * min(len(set(first)), len(set(second))) <= 2 * len(first)
    if all(words.has(table.headings[column], _ENDS) or column in table.given for column in ends[:2]):
        plain = words.says(table.headings[ends[1]], words.DESTINATION) and len(table.headings) == 3
        worded = not table.is_numeric(ends[1]) and len(table.figures()) < 5
        return (plain or (repeats and len(set(first)) < len(first))) or (
            bool(measures) and (repeats or worded)
        )
    once = len(set(zip(first, second, strict=True))) == len(first)
    both = len(set(first)) < len(first) and len(set(second)) < len(second)
    return once and both and bool(measures) and not any(map(axis_of, table.headings))


def read_pairs(table: Table, others: list[Table]) -> PMedian:
    """The problem of such a list. Origins are customers, unless the headings or the demand say otherwise."""
    survey = table.survey
    survey.options.allow("a list of distances", "p", "capacities")
    for column in table.figures():
        if axis_of(table.headings[column]):
            table.assign(column, "ignore", "coordinates")
    ends = _ends(table)[:2]
    if len(ends) < 2:
        raise table.refusal(table.header, None, "a list of pairs needs a column 'from' and a column 'to'")
    for column in ends:
        table.roles.setdefault(column, "end")
    claim_sites(table)
    demand = claim_demand(table)
    measure = table.claim("distance", bool, among=_measures(table) or _figures(table))
    if measure is None:
        raise table.refusal(table.header, None, "a list of pairs needs a column 'distance'")
    drop_totals(table, [measure])
    one, other = _oriented(table, ends, demand)
    table.assign(one, "customer")
    table.assign(other, "site")
    for column in ends:
        _doubt_nameless(table, column)
    survey.settle()
    lengths = distances_in(table, measure)
    matrix, customers, sites = _matrix(table, one, other, np.where(np.isnan(lengths), np.inf, lengths))
    return PMedian(matrix, **site_terms([table], others, sites, customers, matrix))


def _doubt_nameless(table: Table, column: int) -> None:
    """Doubt each empty cell in a column of places, and each that is no number where nearly all are."""
    cells = set(table.cells(column))
    odd = {cell for cell in cells if not cell.isdecimal()}
    lone = len(odd) == 1 and len(cells) > 2 and table.cells(column).count(min(odd)) == 1
    odd = odd if lone and column not in table.given else cells & {"", "#N/A", "#REF!", "#VALUE!"}
    for row in (row for row in table.rows if row.at(column) in odd) if odd else ():
        fault = (
            f"{quoted(row.at(column))} is unlike the other places" if row.at(column) else "the cell is empty"
        )
        table.doubt_row(row, f"{fault}; name the place, or leave the row out", "ignore", column)


def _ends(table: Table) -> list[int]:
    """The columns that may name the two places, the likeliest first."""

    def rank(column: int) -> int:
        heading = table.headings[column]
        if column in table.given:
            return 0 if table.given[column] in ("customer", "site") else 3
        named = not table.is_numeric(column) or words.is_code(heading)
        worded = words.has(heading, _ENDS) and not axis_of(heading) and not words.says(heading, ("demand",))
        if worded and (
            named or words.says(heading, _ENDS) or len(set(table.sample(column))) < len(table.rows)
        ):
            return 1 + 2 * (
                not named and words.has(heading, words.DISTANCE + words.SITE_CAPACITY + ("demand",))
            )
        return 2 if (named or column in _numbered_ends(table)) and heading and table.sample(column) else 3

    def serial(column: int) -> bool:
        return rank(column) == 2 and table.cells(column)[:4] in (words.counting(4, 0), words.counting(4, 1))

    def side(column: int) -> Any:
        heading = table.headings[column]
        kinds = (words.ORIGIN, words.DESTINATION, words.CUSTOMER, words.SITE)
        return table.given.get(column) or next((kind for kind in kinds if words.has(heading, kind)), column)

    columns = sorted(
        (c for c in range(len(table.headings)) if rank(c) < 3),
        key=lambda c: (rank(c), serial(c), table.is_numeric(c)),
    )
    firsts = list({side(column): column for column in reversed(columns)}.values())
    return sorted(sorted(firsts, key=columns.index)[:2])


def _numbered_ends(table: Table) -> tuple[int, ...]:
    """The first two of three columns, if they run through the pairs of some whole numbers."""
    if len(table.headings) != 3 or len(table.rows) < 6:
        return ()
    first, second = (table.cells(column)[:5000] for column in (0, 1))
    whole = all(map(str.isdecimal, first + second))
    return (0, 1) if whole and 2 * max(len(set(first)), len(set(second))) <= len(first) else ()


def _figures(table: Table) -> list[int]:
    return [column for column in table.figures() if not describes(table, column)]


def _measures(table: Table) -> list[int]:
    """The columns whose headings are like a distance's; bare numbers go before "34 mins"."""
    found = [column for column in _figures(table) if words.has(table.headings[column], words.DISTANCE)]
    return [column for column in found if all(map(readings, table.sample(column)))] or found


def _oriented(table: Table, ends: list[int], demand: int | None) -> tuple[int, int]:
    """The customers' column, and the sites'."""
    tests = (
        lambda column: table.given.get(column) == "customer",
        lambda column: table.given.get(sum(ends) - column) == "site",
        lambda column: demand is not None and _decides(table.cells(column), table.cells(demand)),
        lambda column: words.has(table.headings[column], words.CUSTOMER),
        lambda column: words.has(table.headings[sum(ends) - column], words.SITE),
        lambda column: words.has(table.headings[column], words.ORIGIN),
    )
    for test in tests:
        if len(found := [column for column in ends if test(column)]) == 1:
            return found[0], sum(ends) - found[0]
    first, second = sorted(ends, key=lambda column: -len(set(table.cells(column))))
    if len(table.roles) == 3 and not table.is_numeric(first) and _is_triangle(*map(table.cells, ends)):
        return ends[0], ends[1]
    fault = f"which of {quoted(table.title(first))} and {quoted(table.title(second))} holds the customers?"
    remedy = {table.handle(first): "customer", table.handle(second): "site"}
    table.survey.doubt(str(table.refusal(table.header, None, fault)), columns=remedy)
    return first, second


def _is_triangle(ones: Sequence[str], others: Sequence[str]) -> bool:
    """Whether each two places are listed just once, so that it does not matter which comes first."""
    count, pairs = len({*ones, *others}), set(map(frozenset, zip(ones, others, strict=True)))
    return len(ones) == len(pairs) == count * (count - 1) // 2 and len(set(ones)) == len(set(others))


def _decides(names: Sequence[str], figures: Sequence[str]) -> bool:
    """Whether each name has one figure."""
    return len(set(zip(names, figures, strict=True))) == len(set(names))


def _matrix(table: Table, one: int, other: int, lengths: np.ndarray) -> tuple[np.ndarray, Roster, Roster]:
    keys = {cell: loosely(cell) for cell in {*table.cells(one), *table.cells(other)}}
    origins, targets = ([keys[cell] for cell in table.cells(column)] for column in (one, other))
    spelling = {keys[cell]: cell for column in (other, one) for cell in dict.fromkeys(table.cells(column))}
    starts, ends = dict.fromkeys(origins), dict.fromkeys(targets)
    shared = starts.keys() & ends.keys()
    own = np.array([a == b for a, b in zip(origins, targets, strict=True)])
    # Customer 1 and site 1 are not one place if they lie apart, or if the headings tell two kinds.
    kinds = words.has(table.headings[one], words.CUSTOMER) or words.has(table.headings[other], words.SITE)
    same = bool(shared) and not lengths[own].any() and not (kinds and table.is_numeric(one))
    nested = len(shared) == min(len(starts), len(ends)) and len(starts) != len(ends)
    full = nested and (~own).sum() == len(starts) * len(ends) - len(shared)
    if one_set := same and not kinds and not full:
        starts = ends = starts | ends
    check_size("distances", len(starts) * len(ends), MAX_CELLS)
    row_of, column_of = ({key: at for at, key in enumerate(names)} for names in (starts, ends))
    table.customers, table.members = [row_of[key] for key in origins], [column_of[key] for key in targets]
    matrix = np.full((len(starts), len(ends)), np.inf)
    matrix[table.customers, table.members] = lengths
    for at in np.flatnonzero(matrix[table.customers, table.members] != lengths)[:20]:
        table.doubt_row(table.rows[at], "a later row gives this pair another distance", "ignore")
    for key in starts.keys() & ends.keys() if same else ():
        matrix[row_of[key], column_of[key]] = 0
    if one_set and not np.triu(np.isfinite(matrix) & np.isfinite(matrix.T), 1).any():
        matrix = np.minimum(matrix, matrix.T)
        table.survey.notes.append("Each pair is listed once, so its distance holds both ways.")
    if missing := int(np.isinf(matrix).sum()):
        table.survey.notes.append(f"Pairs with no distance cannot be used ({missing:,} of {matrix.size:,}).")
    customers, sites = ([spelling[key] for key in names] for names in (starts, ends))
    return matrix, Roster("customer", len(starts), customers), Roster("site", len(ends), sites)
