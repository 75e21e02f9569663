"""The knapsack as users meet it. Its methods import late, so that reading a file needs no compiler."""

from deap.base import Toolbox

from fga_deap.problems.knapsack.data import KnapsackData


class Knapsack(KnapsackData):
    """Choose items of the greatest total profit whose weights keep within every capacity.

    `weights` is m x n, a row a resource, or n numbers with one capacity. A pandas frame may also have a
    row an item. Dicts and pandas objects are paired by label, with each other and with `names` (items) and
    `resources`. A solution is the sorted 0-based items.
    """

    def bound(self) -> float:
        """The value of the LP relaxation."""
        from fga_deap.problems.knapsack.relaxation import relax

        return relax(self).bound

    def toolbox(self) -> Toolbox:
        """A toolbox for bit strings, with Chu and Beasley's start and repair.

        Genes stand in falling order of utility, not in the order of the items: `decode` gives the items.
        """
        from fga_deap.problems.knapsack.toolbox import bit_toolbox

        return bit_toolbox(self)
