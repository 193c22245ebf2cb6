"""How long a command takes to start, against the imports that it cannot do without.

`python -m benchmarks.starting [OTHER_CHECKOUT]` also times another checkout, by turns.
"""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.measuring import print_head, print_row, timed

_TRIALS = 7
_HERE = Path(__file__).resolve().parents[1]
# Each command, the library that it is held against, and the most that their ratio should be.
_GOALS = (
    ("--help", "numpy", 2.5),
    ("--version", "numpy", 2.5),
    ("run tiny -k 2 -p 0.5", "numba", 3.5),
)


def seconds_of(checkout: Path, *arguments: str) -> float:
    """The time of one Python process."""

    def run() -> None:
        environment = {**os.environ, "PYTHONPATH": str(checkout)}
        command = [sys.executable, *arguments]
        subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True)

    return timed(run)[0]


def main() -> None:
    checkouts = [_HERE, *map(Path, sys.argv[1:])]
    print_head("Command", "Against", "Goal", *(checkout.name for checkout in checkouts))
    for line, library, goal in _GOALS:
        trials = [
            [
                seconds_of(_HERE, "-c", f"import {library}"),
                *(
                    seconds_of(checkout, "-m", "hdpso_core", *line.split())
                    for checkout in checkouts
                ),
            ]
            for _ in range(_TRIALS)
        ]
        baseline, *others = map(min, zip(*trials, strict=True))
        cells = (f"{each:.2f} s, {each / baseline:.1f} times" for each in others)
        print_row(f"`{line}`", f"{library}, {baseline:.2f} s", f"{goal} times", *cells)


if __name__ == "__main__":
    main()
