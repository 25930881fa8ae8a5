"""gg -> H at leading order with the full top mass, against its closed form.

    python cross_section.py [BUILD_FOLDER]

The partonic cross section is sigma_0 m_H^2 delta(s - m_H^2). At a hadron collider it becomes
sigma_0 tau dL/dtau, with the gluon luminosity L at tau = m_H^2 / S.
"""

import sys
from pathlib import Path

import numpy as np

import tayint_gen

SPEC = Path(__file__).with_name("form_factor.yaml")
TOP_MASS, Z_MASS = 173.0, 91.1876  # GeV
FERMI = 1.1663787e-5  # GeV^-2
PICOBARN = 3.893794e8  # per GeV^-2
SHOWN = np.array([10, 50, 125, 200, 300, 340, 345.9, 346.1, 350, 400, 600, 1000])


def alpha_s(scale):
    """Run from 0.118 at the Z mass, at one loop with five flavours."""
    return 0.118 / (1 + 0.118 * 23 / (6 * np.pi) * np.log(scale / Z_MASS))


def sigma_0(mass, form_factor):
    heavy_top = FERMI * alpha_s(mass) ** 2 / (288 * np.sqrt(2) * np.pi)
    return PICOBARN * heavy_top * abs(form_factor) ** 2


def closed_form(mass):
    tau = (mass / (2 * TOP_MASS)) ** 2
    return 1.5 * (tau + (tau - 1) * np.arcsin(np.sqrt(tau) + 0j) ** 2) / tau**2


def compare(library, masses):
    """Give sigma_0 from the library, its error, and the closed form."""
    result = library(s=masses**2, mtsq=TOP_MASS**2)
    if not result.ok.all():
        sys.exit(f"not ok at m_H = {masses[~result.ok]}")
    sigma = sigma_0(masses, result[0])
    return sigma, 2 * sigma * result.error[0] / abs(result[0]), sigma_0(masses, closed_form(masses))


def main(folder=None):
    library = tayint_gen.build(SPEC, folder)
    print(f"{'m_H / GeV':>10} {'sigma_0 / pb':>14} {'error':>9} {'closed form':>14}")
    for row in zip(SHOWN, *compare(library, SHOWN), strict=True):
        print("{:10.1f} {:14.9f} {:9.1e} {:14.9f}".format(*row))
    sigma, error, exact = compare(library, np.linspace(10, 1000, 100_000))
    print(f"largest relative difference at {len(sigma)} masses: {max(abs(sigma / exact - 1)):.1e}")
    return int(any(abs(sigma - exact) > error))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
