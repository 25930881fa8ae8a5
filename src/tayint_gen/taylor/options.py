"""What a user may choose about a Taylor build."""

from dataclasses import dataclass

from tayint_gen.errors import InputError

MAPS = ("tuned", "paper", "none")
MAX_ORDER = 100
MAX_PARTITIONS = 256
MAX_SAMPLES = 1000
FORMATS = ("sympy", "mathematica", "form")
EXPORT_LIMIT = 50.0  # megabytes


@dataclass(frozen=True)
class Options:
    """The planner picks an `order` or `partitions` of None so as to meet the spec's accuracy.

    `grid` is the spacing of the MAD scan, as a share of each axis. `samples` counts the planning
    points in each region, by default the more the fewer variables there are. `exact_seconds` limits
    OT3 and OT4 for each sector, and 0 skips them.
    """

    order: int | None = None
    partitions: int | None = None
    map: str = "tuned"
    grid: float = 0.1
    samples: int | None = None
    exact_seconds: float = 10.0

    def __post_init__(self) -> None:
        if self.order is not None:
            _require("order", self.order, int, 0, MAX_ORDER)
        if self.partitions is not None:
            _require("partitions", self.partitions, int, 1, MAX_PARTITIONS)
        _require("grid", self.grid, float, 0.005, 0.5)
        if self.samples is not None:
            _require("samples", self.samples, int, 1, MAX_SAMPLES)
        _require("exact_seconds", self.exact_seconds, float, 0, 86400)
        if self.map not in MAPS:
            raise InputError(f"map is {self.map!r}. Use one of {', '.join(MAPS)}")

    @property
    def must_meet(self) -> bool:
        """A user who fixes the order or the partitions wants that expansion, accurate or not."""
        return self.order is None and self.partitions is None


def _require(name: str, value: float, kind: type, low: float, high: float) -> None:
    typed = isinstance(value, int | kind) and not isinstance(value, bool)
    if not (typed and low <= value <= high):
        noun = "a whole number" if kind is int else "a number"
        raise InputError(f"{name} is {value!r}. Use {noun} from {low} to {high}")
