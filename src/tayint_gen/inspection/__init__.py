"""What is inside a spec or a library: the facts behind `tayint inspect`."""

from tayint_gen.inspection.subject import Inspection, inspect

__all__ = ["Inspection", "inspect"]
