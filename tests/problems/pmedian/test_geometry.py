import math
import os
import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from fga_deap import PMedian

TENTHS = np.array(list(product(range(0, 50, 3), range(0, 50, 4))))
EXACT = {
    "floor": lambda square, unit: math.isqrt(square) // unit,
    "nearest": lambda square, unit: (math.isqrt(4 * square) + unit) // (2 * unit),
    "ceil": lambda square, unit: math.isqrt(square - 1) // unit + 1 if square else 0,
}


@pytest.mark.parametrize("rounding", EXACT)
@pytest.mark.parametrize(
    ("units", "points"),
    [
        (TENTHS, TENTHS / 10),
        (TENTHS, TENTHS * 0.1),
        (TENTHS, (TENTHS + 40_000_007) / 10),
        (TENTHS * 7654321, TENTHS * 7654321 / 10),
    ],
)
def test_rounded_distances_are_those_of_the_decimals_as_typed(units, points, rounding):
    rows = units.tolist()
    exact = np.array([[EXACT[rounding]((x - u) ** 2 + (y - v) ** 2, 10) for u, v in rows] for x, y in rows])
    problem = PMedian.from_points(points, 2, rounding=rounding)
    assert (problem.distances == exact).all()
    assert (
        problem.value([0, 99])
        == problem.toolbox().evaluate([0, 99])[0]
        == exact[:, [0, 99]].min(axis=1).sum()
    )


def test_a_customer_at_exactly_the_maximum_distance_is_in_reach():
    assert PMedian.from_points([[0.1, 0.7], [0.4, 1.1]], 1, max_distance=0.5).value([0]) == 0.5


def test_great_circles_agree_with_the_haversine_formula():
    points = np.random.default_rng(0).uniform((-90, -360), (90, 360), (80, 2))
    latitude, longitude = np.radians(points.T)[:, :, None]
    across = np.cos(latitude) * np.cos(latitude.T) * np.sin((longitude - longitude.T) / 2) ** 2
    expected = 2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((latitude - latitude.T) / 2) ** 2 + across))
    assert PMedian.from_points(points, 1, great_circle=True).distances == pytest.approx(expected, 1e-13)


DIGEST = """
import hashlib, numpy as np, fga_deap as fga
grid = np.indices((30, 30)).reshape(2, -1).T / 10
scattered = np.random.default_rng(0).integers(-9e9, 9e9, (900, 2)) / 1e8
for xy, more in (grid, {"rounding": "floor"}), (scattered / 7, {}), (scattered, {"great_circle": True}):
    problem = fga.PMedian.from_points(xy, 2, **more)
    print(hashlib.sha256(problem.distances).hexdigest(), problem.value([0, 450]))
"""


def test_distances_and_values_do_not_depend_on_the_cpu(capsys, tmp_path):
    features = np._core._multiarray_umath.__cpu_dispatch__ if hasattr(np, "_core") else []
    plainest = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CACHE_DIR": str(tmp_path),
        "NPY_DISABLE_CPU_FEATURES": " ".join(features),
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX",
    }
    other = subprocess.run(
        [sys.executable, "-c", DIGEST], env=os.environ | plainest, capture_output=True, text=True, check=True
    )
    exec(DIGEST, {})
    assert other.stdout == capsys.readouterr().out
