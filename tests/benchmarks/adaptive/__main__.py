"""Measure `eaAdaptive`. Runs are kept in bench-results/adaptive and reused: delete them after a change."""

from tests.benchmarks.adaptive import auto, cost, quality
from tests.benchmarks.common import run_parts

if __name__ == "__main__":
    run_parts(__doc__, quality.PARTS | {"auto": auto.compare, "cost": cost.measure})
