"""One constraint, by dynamic programming over undominated states, after Pisinger and Martello.

Items are decided one at a time. A state is the weight and profit of a choice among those decided, and lives
while the LP of the others could lift it above the record. Past a `width` the states are thinned, which
leaves a heuristic.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.problems.knapsack.auto.exact_search import Outcome

_BLOCK = 32  # a tag holds the choices on so many items, above them the state's number before those
_CALL_WORK = 2_000_000  # between looks at the clock
_MOST_TAGS = 20_000_000
# The places of a table's tally.
_AT, _BIT, _STATES, _SPLIT, _WEIGHT, _PROFIT, _ROOM, _BASE, _THINNED, _WORK = range(10)
_RECORD, _FOUND_AT, _FOUND_TAG, _FOUND_SPLIT = range(10, 14)


class Table(NamedTuple):
    """Items in falling order of profit over weight, and last one too heavy to fit.

    The undecided ones are linked by `before` and `after`. Those before the split add up to the tally's
    weight and profit. Its room and base allow for the items that the bound alone decided to take.
    """

    weights: np.ndarray
    profits: np.ndarray
    ratios: np.ndarray
    ceilings: np.ndarray  # the bound on going against the LP in an item
    wanted: np.ndarray  # by the LP
    order: np.ndarray
    before: np.ndarray
    after: np.ndarray
    places: np.ndarray  # of each item in its block's tags; -1 if the bound decided it
    states: np.ndarray  # two lists of weight, profit and tag
    bounds: np.ndarray
    tally: np.ndarray


@bare_kernel
def _decide(table: Table, item: int, bit: int, noise: float) -> None:
    """Merge the states without and with an item into the other list."""
    weights, profits, tally, old, new = (
        table.weights,
        table.profits,
        table.tally,
        table.states[bit % 2],
        table.states[1 - bit % 2],
    )
    count, split, weight, profit = tally[_STATES], tally[_SPLIT], tally[_WEIGHT], tally[_PROFIT]
    room, record = tally[_ROOM], tally[_RECORD] - tally[_BASE]
    more_weight, more_profit, without, taking, kept, last = weights[item], profits[item], 0, 0, 0, -1
    old[count, 0] = 2**62
    while True:
        take = np.int64(old[taking, 0] + more_weight < old[without, 0])
        source = np.uint64(taking if take else without)
        load, gain = old[source, 0] + take * more_weight, old[source, 1] + take * more_profit
        taking, without = taking + take, without + 1 - take  # type: ignore[assignment]
        if load > room:
            break
        if gain <= last:
            continue
        last, left = gain, room - load
        while weight > left:
            split = table.before[split]
            weight, profit = weight - weights[split], profit - profits[split]
        while weight + weights[split] <= left:
            weight, profit = weight + weights[split], profit + profits[split]
            split = table.after[split]
        tag = old[source, 2] | take << bit
        if gain + profit > record:
            record = gain + profit
            tally[_FOUND_AT], tally[_FOUND_TAG], tally[_FOUND_SPLIT] = tally[_AT], tag, split
        kept -= kept > 0 and new[kept - 1, 0] == load
        bound = gain + profit - record + (left - weight) * table.ratios[split]
        new[kept, 0], new[kept, 1], new[kept, 2], table.bounds[kept] = load, gain, tag, bound + record
        kept += bound >= 1 - noise
    tally[_WORK] += without + taking
    tally[_STATES], tally[_SPLIT], tally[_WEIGHT], tally[_PROFIT] = kept, split, weight, profit
    tally[_RECORD] = record + tally[_BASE]


@bare_kernel
def _advance(table: Table, width: int, noise: float) -> None:
    """Decide further items of a block. The two lists of states take turns."""
    tally, states, bit, enough = table.tally, table.states, table.tally[_BIT], table.tally[_WORK] + _CALL_WORK
    while tally[_AT] < len(table.order) and tally[_STATES] and bit < _BLOCK and tally[_WORK] < enough:
        item = table.order[tally[_AT]]
        tally[_AT] += 1
        table.after[table.before[item]], table.before[table.after[item]] = (
            table.after[item],
            table.before[item],
        )
        if item < tally[_SPLIT]:
            tally[_WEIGHT] -= table.weights[item]
            tally[_PROFIT] -= table.profits[item]
        elif item == tally[_SPLIT]:
            tally[_SPLIT] = table.after[item]
        if table.ceilings[item] < tally[_RECORD] + 1 - noise:
            tally[_ROOM] -= table.weights[item] * table.wanted[item]
            tally[_BASE] += table.profits[item] * table.wanted[item]
            continue
        _decide(table, item, bit, noise)
        table.places[item] = bit
        tally[_BIT] = bit = bit + 1
        if tally[_STATES] > width:
            tally[_STATES], tally[_THINNED] = tally[_STATES] // 2, 1
            for state in range(tally[_STATES]):
                better = 2 * state + (table.bounds[2 * state + 1] > table.bounds[2 * state])
                for column in range(3):
                    states[bit % 2, state, column] = states[bit % 2, better, column]


def search_states(
    weights: np.ndarray, profits: np.ndarray, room: int, record: int, width: int, heavy_first: bool
) -> Outcome:
    """The best choice of items that beats `record`. They are in order of profit over weight, and not all fit.

    The items nearest to the LP's split are decided first, or else the heaviest.
    """
    count, ratios = len(weights), np.append(profits / weights, 0)
    wanted = weights.cumsum() <= room
    split = int(wanted.sum())
    bound = float(profits[:split].sum()) + float(room - weights[:split].sum()) * ratios[split]
    regrets, noise = np.abs(profits - ratios[split] * weights), 1e-15 * (bound + float(profits.sum()))
    order = (-weights if heavy_first else regrets / weights).argsort(kind="stable")
    links = np.roll(np.arange(count + 2), 1), np.roll(np.arange(count + 2), -1)
    places, states, tally = (
        np.full(count, -1),
        np.zeros((2, 2 * width + 2, 3), np.int64),
        np.zeros(14, np.int64),
    )
    tally[[_STATES, _ROOM, _RECORD]] = 1, room, record
    items = np.append(weights, 2**62), np.append(profits, 0), ratios, bound - regrets, wanted
    table = Table(*items, order, *links, places, states, np.empty(2 * width + 2), tally)

    blocks: list[tuple[int, np.ndarray]] = []  # where each began, and the tags that led to it
    tags = 0
    while tally[_AT] < count and tally[_STATES] and tags < _MOST_TAGS and not clock.out_of_time():
        if tally[_BIT] % _BLOCK == 0:
            live = states[0, : tally[_STATES], 2]
            blocks.append((int(tally[_AT]), live.copy()))
            live[:], tally[_BIT], tags = np.arange(len(live)) << _BLOCK, 0, tags + len(live)
        _advance(table, width, noise)
    complete = bool(not tally[_THINNED] and (tally[_AT] == count or not tally[_STATES]))
    if tally[_RECORD] == record:
        return Outcome(None, int(tally[_WORK]), complete)

    better, end, tag = np.arange(count) < tally[_FOUND_SPLIT], int(tally[_FOUND_AT]), int(tally[_FOUND_TAG])
    for start, earlier in reversed(blocks):
        if start < end:
            decided = order[start:end]
            better[decided] = np.where(
                places[decided] < 0, wanted[decided], tag >> places[decided].clip(0) & 1
            )
            end, tag = start, int(earlier[tag >> _BLOCK])
    return Outcome(better, int(tally[_WORK]), complete)
