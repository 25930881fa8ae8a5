"""The progress line of a table build."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

INTERVAL = 0.2
FIRST_GUESS = 4  # until a patch is done, it is taken to cost this many times the samples so far


@dataclass
class Status:
    """Counters that the refinement and the sampler keep, and the line that they give."""

    progress: Callable[[str], None]
    covered: float = 0
    patches: int = 0
    open_boxes: int = 0
    computed: int = 0
    restored: int = 0
    pending: int = 0
    started: float = field(default_factory=time.monotonic)
    shown: float = -INTERVAL

    def show(self, note: str = "") -> None:
        now = time.monotonic()
        if now - self.shown < INTERVAL:
            return
        self.shown = now
        restored = f" ({self.restored} resumed)" if self.restored else ""
        self.progress(
            f"tables: {self.covered:.1%} of the domain, {self.patches} patches, "
            f"{self.computed + self.restored} samples{restored}, {note or self._time_left(now)}"
        )

    def _time_left(self, now: float) -> str:
        """Guess that each open box costs what a finished patch has cost so far."""
        if not self.computed:
            return "starting"
        asked = self.computed + self.restored + self.pending
        if self.patches:
            later = asked * self.open_boxes / (self.patches + self.open_boxes / 2)
        else:
            later = FIRST_GUESS * asked
        seconds = (self.pending + later) * (now - self.started) / self.computed
        return f"about {duration(seconds)} left"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
