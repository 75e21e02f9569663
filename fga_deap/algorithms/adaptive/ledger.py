"""What each operator has lately gained for the evaluations that it spent. It counts, and only compares."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

_HALF_LIFE = 2000  # evaluations
_KEPT_A_GAIN = 0.97  # so while gains come fast, it forgets fast
_RECENT = 9


@dataclass
class Ledger:
    """A number for each operator in each list."""

    gains: list[float]
    spent: list[float]
    harm: list[float]  # the share of its children that fell below `usual`
    tried: list[int]
    recent: list[list[float]]  # the heights of its latest children
    usual: float = -math.inf  # the median child of the median operator
    fading: float = 1.0

    @classmethod
    def blank(cls, count: int) -> Self:
        """For so many untried operators."""
        return cls([0.0] * count, [0.0] * count, [0.0] * count, [0] * count, [[] for _ in range(count)])

    def book(self, operator: int, gain: float) -> None:
        """One evaluation, and its gain: 1 for an improvement, less for headway on a plateau."""
        self.spent[operator] += 1
        self.gains[operator] += gain
        self.fading *= 0.5 ** (1 / _HALF_LIFE) * (_KEPT_A_GAIN if gain >= 1 else 1)

    def judge(self, operator: int, height: float, worse: bool) -> None:
        """How bad a child was: it does harm if it is `worse` than its parent, and than the usual child."""
        self.recent[operator].append(height)
        self.tried[operator] += 1
        harmful = worse and height < self.usual
        self.harm[operator] += (harmful - self.harm[operator]) / min(self.tried[operator], 12)

    def close(self, active: Collection[int]) -> list[float]:
        """End a round. Returns each operator's gains an evaluation, as a share of the best `active` one's."""
        self.gains = [gains * self.fading for gains in self.gains]
        self.spent = [spent * self.fading for spent in self.spent]
        self.recent, self.fading = [heights[-_RECENT:] for heights in self.recent], 1.0
        if medians := [_median(heights) for heights in self.recent if heights]:
            self.usual = _median(medians)
        # An operator that does no harm is credited in advance, so it is tried while nothing gains.
        rates = [
            (gains + min(0.5, 1.01 - harm)) / (spent + 4)
            for gains, spent, harm in zip(self.gains, self.spent, self.harm, strict=True)
        ]
        highest = max([0.5 / (max(self.spent) + 4), *(rates[operator] for operator in active)])
        return [min(1.0, rate / highest) for rate in rates]

    def against_the_rest(self, operator: int) -> float:
        """One's gains an evaluation, as a share of its own or those of all others together, if higher."""
        gains, spent = self.gains[operator], self.spent[operator]
        others = (sum(self.gains) - gains + 0.5) / (sum(self.spent) - spent + 4)
        return min(1.0, (gains + 0.5) / (spent + 4) / others)

    def start_afresh(self) -> None:
        """The children to come have another parent, and cannot be compared with the earlier ones."""
        self.recent, self.usual = [[] for _ in self.recent], -math.inf


def _median(values: list[float]) -> float:
    return sorted(values)[len(values) // 2]
