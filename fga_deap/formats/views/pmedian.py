"""A p-median's answer: the open sites, how far their customers are, and who is served from where."""

from typing import Any

import numpy as np

from fga_deap.formats.views.chart import Chart, projected
from fga_deap.formats.views.view import Block, Columns, Grouping, Listing, Usage, View, called, loads
from fga_deap.formats.wording import number, some

_FIGURES = {
    "customers": "Customers",
    "demand": "Demand",
    "farthest": "Farthest",
    "opening_cost": "Opening cost",
}


class PMedianView(View):
    """A site's capacity binds if one of the customers for whom it is nearer goes elsewhere."""

    member = "site"

    @property
    def measure(self) -> str:  # type: ignore[override]
        """What the value adds up."""
        costs = ", plus opening costs" * (self.problem.opening_costs is not None)
        return f"total distance x demand{', in km' * self.problem.great_circle}{costs}"

    def usages(self) -> list[Usage]:
        """Each open site's load, or without capacities its demand."""
        return [
            Usage(
                self.name(site["index"]), site["load" if "load" in site else "demand"], site.get("capacity")
            )
            for site in self.details["sites"]
        ]

    def blocks(self) -> list[Block]:
        """The distances, the sites, and their customers."""
        sites, customers, names = self.details["sites"], self.details["customers"], self.problem.customers
        served: dict[int, list[str]] = {site["index"]: [] for site in sites}
        for customer in customers:
            served[customer["site"]].append(names[customer["index"]] if names else str(customer["index"]))
        keys = [key for key in _FIGURES if key in sites[0]]
        rows: list[list[Any]] = [[self.name(site["index"]), *(site[key] for key in keys)] for site in sites]
        for row in rows:
            row[3] = float(f"{row[3]:.4g}") if row[3] < 1000 else round(row[3])
        table = Listing(["Open site", *map(_FIGURES.__getitem__, keys)], rows)
        groups = Grouping(
            "customer", [(f"From {self.name(site)}", members) for site, members in served.items()]
        )
        return [self._distances(), table, *self._capacities(), *self.totals(), groups]

    def data(self) -> tuple[Columns, Columns]:
        """The places' coordinates, and the customers' demand."""
        problem, axes = self.problem, ("lat", "lon") if self.problem.great_circle else ("x", "y")
        sites = problem.points if problem.site_points is None else problem.site_points
        members, customers = (
            {} if points is None else dict(zip(axes, points.T.tolist(), strict=True))
            for points in (sites, problem.points)
        )
        return members, customers | {"demand": problem.demand.tolist()}

    def decisions(self) -> tuple[Columns, Columns]:
        """Whether each site is open, and each customer's site and distance."""
        customers = self.details["customers"]
        served = [self.name(customer["site"]) for customer in customers]
        return {"open": (self.units > 0).tolist()}, {
            "served by": served,
            "distance": [c["distance"] for c in customers],
        }

    def chart(self) -> Chart | None:
        """The customers and the sites on a plane."""
        problem, sites = self.problem, list(self.solution)
        if problem.points is None:
            return None
        candidates = problem.points[:0] if problem.site_points is None else problem.site_points
        xy, aspect = np.concatenate([problem.points, candidates]).astype(float), 1.0
        xy, aspect = projected(xy) if problem.great_circle else (xy, aspect)
        customers, candidates = np.split(xy, [len(problem.points)])
        order = {site: at for at, site in enumerate(sites)}
        served = np.array([order[customer["site"]] for customer in self.details["customers"]])
        opened = (candidates if len(candidates) else customers)[sites]
        axes = ("longitude", "latitude") if problem.great_circle else ("x", "y")
        names = list(map(self.name, sites))
        return Chart(customers, problem.demand, served, opened, names, candidates, aspect, axes)

    def _distances(self) -> str:
        problem, customers = self.problem, self.details["customers"]
        distances = np.array([customer["distance"] for customer in customers], float)
        weighted = np.ptp(problem.demand) > 0
        mean = np.average(distances, weights=problem.demand if weighted else None)
        farthest, unit = int(distances.argmax()), " km" * problem.great_circle
        limit = "" if problem.max_distance is None else f"; at most {number(problem.max_distance)} is allowed"
        mean, greatest = (number(distance, digits=4) + unit for distance in (mean, distances[farthest]))
        who, how = called("customer", farthest, problem.customers), ", weighted by demand" * bool(weighted)
        return f"Mean distance {mean}{how}; greatest {greatest} ({who}){limit}"

    def _capacities(self) -> list[Block]:
        if self.problem.capacities is None:
            return []
        customers, sites = self.details["customers"], np.array(self.solution)
        nearest = self.problem._places.nearest(sites)
        least = self.problem._places.between(np.arange(len(nearest)), nearest)
        diverted = least < np.array([customer["distance"] for customer in customers])
        binding = [self.name(site) for site in np.unique(nearest[diverted])]
        verdict = f"Capacities that bind, sending customers farther: {some(binding, 8)}"
        return [loads("Site", self.usages()), verdict if binding else "No capacity binds."]
