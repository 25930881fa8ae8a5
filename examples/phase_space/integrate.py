"""Integrate |I39|^2 at eps^0 over s and the two-body phase space of gg -> Hg, with vegas.

    tayint build i39.yaml
    python integrate.py [BUILD_FOLDER [S_MAX]]

The measure is ds du / (8 pi s), with m2sq < s < S_MAX and m2sq - s < u < 0.
"""

import sys
import time

import numpy as np

import tayint_gen

try:
    import vegas
except ImportError:
    sys.exit("This example needs vegas: pip install vegas")

M1SQ, M2SQ = 1.0, 0.5


def main(folder="i39", s_max=100):
    library = tayint_gen.load(folder)

    @vegas.lbatchintegrand
    def integrand(points):
        s, share = points.T
        result = library(s=s, u=share * (M2SQ - s), m1sq=M1SQ, m2sq=M2SQ)
        if not result.ok.all():
            sys.exit(f"not ok at (s, share) = {points[~result.ok][0]}")
        return abs(result[0]) ** 2 * (s - M2SQ) / (8 * np.pi * s)

    random = np.random.default_rng(1).random
    integrator = vegas.Integrator([[M2SQ, float(s_max)], [0, 1]], ran_array_generator=random)
    started = time.perf_counter()
    integrator(integrand, nitn=3, neval=20_000)  # adapts the grid
    total = integrator(integrand, nitn=5, neval=100_000)
    print(f"{total.mean:.8f} +- {total.sdev:.1e} in {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
