"""Run pages of the manual as a reader would: all code blocks of a page, in one shell.

Blocks marked `sh` are typed in, and those marked `python` are run. One whose first line ends in
`file=NAME` is saved under that name. Any other block is only for reading.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def script(page: Path) -> str:
    """Turn a page into a shell script."""
    commands = []
    for language, file, body in BLOCK.findall(page.read_text("utf-8")):
        if file:
            commands.append(f"cat > {file} <<'END_OF_BLOCK'\n{body}END_OF_BLOCK\n")
        elif language == "python":
            commands.append(f"python3 - <<'END_OF_BLOCK'\n{body}END_OF_BLOCK\n")
        elif language == "sh":
            commands.append(body)
    if not commands:
        sys.exit(f"{page}: has nothing to run")
    return "".join(commands)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--scratch", action="store_true", help="run each page in an empty folder")
    arguments = parser.parse_args()
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for page in arguments.pages:
        with tempfile.TemporaryDirectory() as scratch:
            command = ["bash", "-e", "-o", "pipefail", "-c", script(page)]
            if subprocess.run(command, cwd=scratch if arguments.scratch else None).returncode:
                sys.exit(f"{page}: a command failed")


if __name__ == "__main__":
    main()
