"""The local optima that a search has met, and the linkage that they show."""

import random

import numpy as np

from fga_deap.base.population import Population
from fga_deap.tools.linkage import linkage_tree

_MOST = 64


class Optima:
    """A population that grows with each newcomer that has climbed, until the best push out the worst."""

    def __init__(self, members: Population | None = None, tree: list[list[int]] | None = None) -> None:
        self.members, self._tree = members, tree

    def __len__(self) -> int:
        return 0 if self.members is None else len(self.members)

    def add(self, member: Population) -> None:
        """Take in a population of one."""
        members = member.copies(np.array([0]))
        if self.members is not None:
            members.extend(self.members)
            members.keep(np.sort((-members.scores).argsort(kind="stable")[:_MOST]))
        self.members, self._tree = members, None

    def draw(self, count: int) -> Population:
        """Some at random, to read."""
        assert self.members is not None
        return self.members.take(np.array(random.choices(range(len(self)), k=count)))

    def tree(self) -> list[list[int]]:
        """The groups of genes that differ together."""
        if self._tree is None:
            assert self.members is not None
            self._tree = linkage_tree(self.members.genes)
        return self._tree

    def state(self) -> tuple[Population | None, list[list[int]] | None]:
        """All that there is to save."""
        return self.members, self._tree
