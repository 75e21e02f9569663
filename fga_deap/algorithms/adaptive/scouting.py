"""Where a scout sets out from."""

import random

import numpy as np

from fga_deap.algorithms.adaptive.line import Line
from fga_deap.algorithms.adaptive.repertoire import Operator, Turn, changed
from fga_deap.base.batch import Function, newcomers
from fga_deap.tools.climbing import half_of
from fga_deap.tools.genome import Genome
from fga_deap.tools.likeness import mean_length
from fga_deap.tools.small_moves import heavy_tailed


class Scouting:
    """Each way gives a line whose member is yet to be repaired and evaluated, or None if it cannot."""

    def __init__(self, operators: list[Operator], genome: Genome | None, individual: Function | None) -> None:
        self.operators, self.genome, self.individual = operators, genome, individual

    def newcomer(self, turn: Turn, _weights: list[float]) -> Line | None:
        """One that owes nothing to the leader."""
        leader, member = turn.line, turn.copies()
        if self.genome and not (self.individual and random.random() < 0.5):
            changed(member, self.genome.scramble)
        elif self.individual:
            newcomers(member, np.array([0]), self.individual)
        else:
            return None
        return Line(member, leader.moves, leader.trials and leader.trials.restored(), newcomer=True)

    def mutant(self, turn: Turn, weights: list[float]) -> Line | None:
        """The leader, changed by more than one step undoes."""
        leader = turn.line
        if leader.trials:
            # Only what did little harm is changed and climbed again, so the rest is not paid for twice.
            trials = leader.trials.restored(leader.trials.state())
            mild = trials.mild_moves(1.3)
            few = min(len(mild), heavy_tailed(len(mild), turn.beta - 0.5))
            moves = half_of(mild).tolist() if random.random() < 0.5 else random.sample(mild.tolist(), few)
            trials.start_over(last=moves)
            trials.confine(mild)
            return Line(changed(turn.copies(), trials.make, [moves]), len(mild), trials)
        local = [weight * one.local for weight, one in zip(weights, self.operators, strict=True)]
        if not any(local):
            return None
        scout, most = Line(leader.member, leader.moves, None), min(32, int(mean_length(leader.member)) // 2)
        for one in random.choices(self.operators, local, k=1 + heavy_tailed(most, turn.beta - 0.5)):
            if lot := one.make(turn._replace(line=scout)):
                scout.member = lot.children
        return None if scout.member is leader.member else scout
