"""Read files under a cap of 1 GB of memory and 10 s of CPU time, each in a process of its own."""

import json
import os
import resource
import subprocess
import sys
import traceback
from pathlib import Path

from tayint_gen import InputError
from tayint_gen.points import read_points
from tayint_gen.spec import read_spec

_CAPS = {resource.RLIMIT_AS: 2**30, resource.RLIMIT_CPU: 10}


def read_capped(paths):
    """Return each file's outcome: its message or its counts, and the peak memory in bytes.

    A file that breaks a cap or crashes the reader has none.
    """
    source = Path(sys.modules["tayint_gen"].__file__).parents[1]
    environment = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, __file__, *map(str, paths)]
    output = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
    return {Path(path): outcome for path, outcome in map(json.loads, output.splitlines())}


def _read(path):
    if path.endswith(".yaml"):
        return {"terms": len(read_spec(path).terms)}
    counts = {"rows": 0, "faults": 0, "sum": 0.0}
    with read_points(path, ["s", "t"]) as points:
        for chunk in points:
            counts["rows"] += len(chunk.lines)
            counts["faults"] += len(chunk.faults)
            counts["sum"] += chunk.params.sum()
    return counts


def _report(path):
    for kind, cap in _CAPS.items():
        resource.setrlimit(kind, (cap, cap))
    try:
        outcome = _read(path)
    except InputError as error:
        outcome = {"message": str(error)}
    usage = resource.getrusage(resource.RUSAGE_SELF)
    outcome["peak"] = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([path, outcome]), flush=True)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        if os.fork() == 0:  # a fork spares each file the imports
            try:
                _report(argument)
            except Exception:
                traceback.print_exc()
            os._exit(0)
        os.wait()
