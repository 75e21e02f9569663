"""The p-median problem as users meet it. Its methods import late, so that reading a file loads no search."""

from deap.base import Toolbox

from fga_deap.problems.pmedian.data import PMedianData


class PMedian(PMedianData):
    """Open p sites so that the customers' total demand-weighted distance to their nearest one is least.

    `distances` is customers x sites, and need be neither square nor symmetric. `names` are the sites';
    `customers` default to them in a square problem. A `demand` that is a mapping or a pandas Series is
    matched to the customers by label. A solution is the sorted 0-based sites.
    """

    def bound(self) -> float:
        """A Lagrangian lower bound, close to the value of the LP relaxation."""
        from fga_deap.problems.pmedian.relaxation import relax

        return relax(self).bound

    def toolbox(self) -> Toolbox:
        """A toolbox whose individuals are p different site numbers; it also has `distance` and `identity`."""
        from fga_deap.problems.pmedian.toolbox import site_toolbox

        return site_toolbox(self)
