"""Tables with a row a place: x and y, or latitude and longitude."""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from fga_deap.base.limits import MAX_POINTS, check_size
from fga_deap.formats.doubts import shell_word
from fga_deap.formats.roster import Roster
from fga_deap.formats.source import Owners
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import numbers, rough
from fga_deap.formats.tables.leftovers import aliases, row_names
from fga_deap.formats.tables.marks import are_marks, verdict, verdicts
from fga_deap.formats.tables.places import claim_demand, claim_sites, site_terms
from fga_deap.formats.tables.rules import admitted
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.pmedian.problem import PMedian

# Well-known text, as GIS programs export it: longitude first.
_POINT = re.compile(r"(?:SRID=\d+;)?POINT ?Z? ?\(([-+.\deE]+) ([-+.\deE]+)[^)]*\)", re.IGNORECASE)
# As maps and open-data portals write a place: latitude first.
_POSITION = re.compile(r"[(\[]?([-+]?\d{1,3}\.\d{2,}), ?([-+]?\d{1,3}\.\d{2,})[)\]]?")
_PAIRS = (("lat", "lon"), ("x", "y"))


def axis_of(heading: str) -> str | None:
    """The coordinate that a heading names, as "POINT_X" and "Store latitude" do."""
    found = [axis for axis, keys in words.AXES.items() if words.has(heading, keys)]
    short = len(words.phrase(heading).split()) <= 3
    return found[0] if found and short and not set(found) >= {"lat", "lon"} else None


def is_point(cell: str) -> bool:
    """Whether a cell holds both coordinates of a place."""
    return bool(_POINT.fullmatch(cell) or _POSITION.fullmatch(cell))


def read_points(table: Table, others: list[Table], candidates: Table | None = None) -> PMedian:
    """The problem of a table of places; with a table of `candidates`, the first holds only customers."""
    options = table.survey.options
    options.allow("a table of points", "p", "rounding", "capacities")
    tables = [table] if candidates is None else [table, candidates]
    axes = [_claim_axes(each) for each in tables]
    claim_sites(tables[-1])
    claim_demand(table)
    for each in tables:
        _claim_kinds(each)
        drop_totals(each, each.having(*words.AXES, "demand", "capacity", "opening-cost"))
        check_size("points", len(each.rows), MAX_POINTS)
    xy, globes = zip(*map(_coordinates, tables, axes), strict=True)
    if globes[0] != globes[-1]:
        raise tables[-1].refusal(tables[-1].header, None, "customers and sites have different coordinates")
    names = [row_names(each) for each in tables]
    is_site, is_customer = _kinds(tables[-1])
    is_customer = is_customer if candidates is None else [True] * len(table.rows)
    tables[-1].members, table.customers, tables[-1].used = _owners(is_site), _owners(is_customer), True
    sites = Roster(
        "site", sum(is_site), _some(names[-1], is_site), [_some(a, is_site) for a in aliases(tables[-1])]
    )
    customers = Roster("customer", sum(is_customer), _some(names[0], is_customer))
    terms = site_terms(tables, others, sites, customers)
    if candidates is not None or is_site != is_customer:
        terms["sites"] = xy[-1][is_site]
    rounding = options.rounding or "none"
    return PMedian.from_points(xy[0][is_customer], rounding=rounding, great_circle=globes[0], **terms)


def _claim_axes(table: Table) -> list[int]:
    """The two columns of coordinates, or one of well-known text."""
    for pair in sorted(_PAIRS, key=lambda pair: not table.having(*pair)):
        roles = dict(table.roles)
        found = [
            table.claim(
                axis,
                lambda heading, axis=axis: words.key(heading) in words.AXES[axis],  # type: ignore[misc]
                lambda heading, axis=axis: axis_of(heading) == axis,  # type: ignore[misc]
                among=[
                    c
                    for c in table.free()
                    if table.is_numeric(c) or words.key(table.title(c)) in words.AXES[axis]
                ],
            )
            for axis in pair
        ]
        if None not in found:
            for column in table.figures():
                if words.key(table.headings[column]) in words.X + words.Y + words.LATITUDE + words.LONGITUDE:
                    table.assign(column, "ignore", "other coordinates")
            return found
        table.roles = roles
    for column in table.free():
        if any(map(is_point, table.sample(column)[:1])):
            table.assign(column, "coordinates")
            return [column]
    raise table.refusal(table.header, None, "points need two columns: 'x' and 'y', or 'lat' and 'lon'")


def _coordinates(table: Table, axes: list[int]) -> tuple[np.ndarray, bool]:
    """The points, and whether they are latitudes and longitudes."""
    if len(axes) == 1:
        pattern = _POINT if _POINT.fullmatch(table.sample(axes[0])[0]) else _POSITION
        found = [pattern.fullmatch(cell) for cell in table.cells(axes[0])]
        for row, match in zip(table.rows, found, strict=True):
            if not match or not all(re.fullmatch(r"[-+]?\d+\.?\d*", part) for part in match.groups()):
                table.doubt_row(row, "this is no point; correct it, or leave the row out", "ignore", axes[0])
        table.survey.settle()
        xy = np.array([match.groups() for match in found if match], float)
        return _on_the_globe(table, axes[0], xy, pattern is _POINT)
    xy = np.column_stack([numbers(table, column) for column in axes])
    table.survey.settle()
    if table.roles[axes[0]] == "lat":
        xy = _with_hemispheres(table, xy)
    if table.roles[axes[0]] == "x" and axes[0] not in table.given:
        _note_degrees(table, axes, xy)
    return xy, table.roles[axes[0]] == "lat"


def _on_the_globe(table: Table, column: int, xy: np.ndarray, well_known: bool) -> tuple[np.ndarray, bool]:
    """Pairs from one column as latitudes and longitudes, if they can be."""
    heading = table.headings[column].lower()
    if not well_known and re.search(r"\bx\W*y\b", heading):
        return xy, False
    orders = [-1] if well_known or re.search("l(on|ng).*lat", heading) else [1, -1]
    for order in orders:
        if (np.abs(xy[:, ::order]) <= (90, 180)).all():
            table.assign(column, "coordinates", "latitude first" if order == 1 else "longitude first")
            return xy[:, ::order], True
    return xy, False


def _with_hemispheres(table: Table, xy: np.ndarray) -> np.ndarray:
    """Degrees with the signs that columns such as `NS` and `EW` give them."""
    for axis, sides in enumerate(("NS", "EW")):
        for column in table.free():
            heading = table.headings[column]
            headed = words.has(heading, (sides.lower(), " ".join(sides.lower()), "hemisphere")) or axis_of(
                heading
            )
            if headed and set(table.cells(column)) <= set(sides):
                table.assign(column, _PAIRS[0][axis], "the hemisphere")
                xy[:, axis] = np.where(
                    np.array(table.cells(column)) == sides[1], -abs(xy[:, axis]), xy[:, axis]
                )
    return xy


def _note_degrees(table: Table, axes: list[int], xy: np.ndarray) -> None:
    reach = np.abs(xy).max(axis=0)
    if reach.min() <= 90 and 1 < reach.max() <= 180 and np.mean(xy != np.round(xy)) > 0.5:
        roles = ("lon", "lat") if reach[1] <= 90 else ("lat", "lon")
        flags = [f"--column {shell_word(f'{table.handle(c)}={r}')}" for c, r in zip(axes, roles, strict=True)]
        table.survey.notes.append(
            f"x and y look like degrees, but were taken as a flat map. For kilometres, give {' '.join(flags)}"
        )


def _claim_kinds(table: Table) -> None:
    """A column that says of each row whether it is a customer or a site."""
    for column in table.having("site", "customer"):
        marks = table.roles[column] == "site" and are_marks(verdicts(table, column, "site"))
        table.assign(column, "candidate" if marks else "name")
    for column in table.free():
        said = verdicts(table, column, "site")
        kinds = {meaning for cell, meaning in said.items() if not words.says(cell, ("store", "shop"))}
        if (
            "customer" in kinds
            and len(said) > 1
            and kinds <= {"customer", "site", "required", "optional", ""}
        ):
            table.assign(column, "candidate")


def _kinds(table: Table) -> tuple[list[bool], list[bool]]:
    """Which rows are sites, and which are customers."""
    is_site, is_customer = np.ones((2, len(table.rows)), bool)
    for column in table.having("candidate"):
        said = np.array([verdict(cell, "site") for cell in table.cells(column)])
        is_site &= np.array(admitted(table, column, "site")) & (said != "customer")
        if {"customer", "site"} & set(said):  # then a site is a customer only if it has demand
            demand = [rough(table, at)["."] > 0 for at in table.having("demand")]
            is_customer &= ~is_site | np.any(demand, axis=0)
    for column in table.having("required") if table.having("candidate") else ():
        is_site |= [verdict(cell, "site") in ("yes", "required") for cell in table.cells(column)]
    if not is_site.any() or not is_customer.any():
        raise table.refusal(
            table.header, None, f"no row is a {'customer' if is_site.any() else 'candidate site'}"
        )
    for column in table.having("candidate"):
        table.assign(column, "candidate", f"{is_site.sum():,} sites")
    return is_site.tolist(), is_customer.tolist()


def _owners(chosen: list[bool]) -> Owners:
    return [
        count - 1 if one else None for one, count in zip(chosen, accumulate(map(int, chosen)), strict=True)
    ]


def _some(names: Sequence[str] | None, chosen: list[bool]) -> Any:
    return names and [name for name, one in zip(names, chosen, strict=True) if one]
