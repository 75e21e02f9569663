"""The multiple knapsack as users meet it. It imports late, so that reading a file needs no compiler."""

from collections.abc import Iterator, Sequence

from deap.base import Toolbox

from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.model import model_of
from fga_deap.problems.multiple_knapsack.nearby import swapped_items
from fga_deap.problems.rules.model import Model


class MultipleKnapsack(MultipleKnapsackData):
    """Put each item into at most one of k knapsacks, for the greatest total profit.

    `profits` is k x n, or n where the knapsack does not matter; the attribute is always k x n. `weights` is
    n with k `capacities`, or r x n with `capacities` k x r. `allowed` is k x n, and says where an item may
    go. `rules` speak of being packed. A pandas frame may also have a row an item. Dicts and pandas objects
    are paired by label, with each other and with `names` (items), `knapsacks` and `resources`. A solution
    gives each item's 0-based knapsack, or None.
    """

    def model(self) -> Model:
        """The integer programme, with a variable for each item and each place where it could be of use."""
        return model_of(self)

    def neighbours(self, solution: Sequence[int | None]) -> Iterator[list[int | None]]:
        """Solutions with one item replaced, the most promising first. They may break a rule."""
        return swapped_items(self, solution)

    def bound(self) -> float:
        """The value of the LP relaxation."""
        if self.ruled:
            from fga_deap.problems.multiple_knapsack.ruled.prices import prices_of

            return prices_of(self).bound
        from fga_deap.problems.multiple_knapsack.relaxation import relax

        return relax(self).bound

    def toolbox(self) -> Toolbox:
        """A toolbox whose genes are each item's knapsack, or -1 for an item left out."""
        if self.ruled:
            from fga_deap.problems.multiple_knapsack.ruled.toolbox import anchored_toolbox

            return anchored_toolbox(self)
        from fga_deap.problems.multiple_knapsack.assignment import assignment_toolbox

        return assignment_toolbox(self)
