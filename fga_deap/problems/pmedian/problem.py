"""The p-median problem as users meet it. Its methods import late, so that reading a file loads no search."""

from collections.abc import Iterator, Sequence

import numpy as np
from deap.base import Toolbox

from fga_deap.base.errors import InputError
from fga_deap.problems.pmedian import answers, feasibility
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.model import whole_model
from fga_deap.problems.pmedian.nearby import moved_sites
from fga_deap.problems.records import Details
from fga_deap.problems.rules.model import Model


class PMedian(PMedianData):
    """Open p sites so that the customers' total demand-weighted distance to them is least.

    `distances` is customers x sites, and need be neither square nor symmetric. A distance of `inf`, one that
    a SciPy sparse matrix lacks, and one above `max_distance` cannot be used. `rules` speak of open sites,
    and `p` counts the required ones. `opening_costs` add to the cost, and with them `p` may be None. Under
    `capacities`, a customer goes whole to one site and takes its `loads` there, by default its demand.

    `names` are the sites'; `customers` default to them in a square problem. Figures that come as a mapping
    or a pandas Series are matched by label. A solution is the sorted 0-based sites.
    """

    def assignment(
        self, solution: Sequence[int], assignment: Sequence[int] | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each customer, the open site that serves it and the distance to that site.

        Under capacities a result's solution carries its `assignment`; for bare sites it is the cheapest one.
        """
        sites = answers.checked_sites(self, solution)
        if assignment is None and self.capacities is not None:
            assignment = getattr(solution, "assignment", None)
        if assignment is None:
            served = feasibility.cheapest_assignment(self, sites)
        else:
            served = answers.checked_assignment(self, sites, assignment)
        distances = answers.checked_distances(self, served)
        if fault := answers.overload(self, served):
            raise InputError(fault)
        return served, distances

    def value(self, solution: Sequence[int], assignment: Sequence[int] | None = None) -> int | float:
        """The demand-weighted distance plus the opening costs; InputError if the solution is not allowed."""
        return answers.exact_cost(self, solution, self.assignment(solution, assignment)[1])

    def served_by(self, solution: Sequence[int]) -> list[int]:
        """Each customer's site."""
        return self.assignment(solution)[0].tolist()

    def details(self, solution: Sequence[int]) -> Details:
        """A record for each open site and for each customer."""
        return answers.described(self, solution)

    def neighbours(self, solution: Sequence[int]) -> Iterator[list[int]]:
        """Solutions with one site moved nearby, the most promising first. They may break a rule."""
        return moved_sites(self, solution)

    def model(self) -> Model:
        """The integer programme: a variable for each site, then one for each pair that can be used."""
        return whole_model(self)

    def model_size(self) -> int:
        """About how many coefficients `model()` has."""
        each = 3 + (self.capacities is not None)
        return each * (self._places.count(self._limit) + self.n_sites) + self.rulebook.size()

    def bound(self) -> float:
        """A Lagrangian lower bound, close to the value of the LP relaxation with all the rules."""
        from fga_deap.problems.pmedian.bound.relaxation import relax

        return relax(self).bound

    def toolbox(self) -> Toolbox:
        """A toolbox whose individuals are p different site numbers; it also has `distance` and `identity`.

        Where p is free they are a bit for each site. Under capacities, each customer's site follows.
        """
        from fga_deap.problems.pmedian.toolbox import site_toolbox

        return site_toolbox(self)
