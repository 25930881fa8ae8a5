"""Build the top loop of H -> gamma gamma, and print it beside its closed form."""

from pathlib import Path

import numpy as np

import tayint_gen

SPEC = Path(__file__).with_name("h_gamma_gamma.yaml")
TOP_MASS = 173.0  # GeV
HIGGS_MASSES = np.array([50, 125, 250, 340, 350, 500, 1000, 3000.0])


def closed_form(s: np.ndarray, mtsq: float) -> np.ndarray:
    """2 tau (1 + (1 - tau) f(tau)), with tau = 4 mt^2 / s and s > 0."""
    tau = 4 * mtsq / s
    f = np.arcsin(np.sqrt(1 / tau) + 1e-300j) ** 2
    return 2 * tau * (1 + (1 - tau) * f)


def main() -> None:
    s, mtsq = HIGGS_MASSES**2, TOP_MASS**2
    result = tayint_gen.build(SPEC)(s=s, mtsq=mtsq)
    print(f"{'m_H':>6} {'tayint':>26} {'error':>8} {'closed form':>26}  status")
    rows = zip(
        HIGGS_MASSES, result[0], result.error[0], closed_form(s, mtsq), result.status, strict=True
    )
    for mass, value, error, exact, status in rows:
        print(f"{mass:6.0f} {value:26.9f} {error:8.0e} {exact:26.9f}  {status}")


if __name__ == "__main__":
    main()
