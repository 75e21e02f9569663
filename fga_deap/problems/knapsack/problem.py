"""The knapsack as users meet it. Its methods import late, so that reading a file needs no compiler."""

from deap.base import Toolbox

from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.knapsack.model import model_of, relax_model
from fga_deap.problems.rules.model import Model


class Knapsack(KnapsackData):
    """Choose items of the greatest total profit whose weights keep within every capacity.

    `weights` is m x n, a row a resource, or n numbers with one capacity. A pandas frame may also have a
    row an item. Dicts and pandas objects are paired by label, with each other and with `names` (items) and
    `resources`. Numbers may be of either sign. `rules` are any of Require, Forbid, Needs, Pick and Total, and
    `quantities` the most of each item. A solution is the sorted 0-based items, each as often as it is taken.
    """

    def model(self) -> Model:
        """The integer programme, for `milp_search`."""
        return model_of(self)

    def bound(self) -> float:
        """The value of the LP relaxation, rules included."""
        if self.ruled:
            return relax_model(self.model()).bound
        from fga_deap.problems.knapsack.relaxation import relax

        return relax(self).bound

    def toolbox(self) -> Toolbox:
        """A toolbox for bit strings, with Chu and Beasley's start and repair.

        Genes stand in falling order of utility, not in the order of the items: `decode` gives the items.
        With rules, quantities or negative numbers, `repair` honours them, and there is a `feasible`.
        """
        if self.ruled:
            from fga_deap.problems.knapsack.ruled.anchor import anchored_toolbox
            from fga_deap.problems.knapsack.ruled.coding import Coding

            return anchored_toolbox(Coding.of(self))
        from fga_deap.problems.knapsack.toolbox import bit_toolbox

        return bit_toolbox(self)
