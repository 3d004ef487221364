"""Times the command on a 1 KB file, with an empty and a warm cache, beside importing numba."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from memory import LZLOOM, run


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LZLOOM_CACHE_DIR"] = folder
        path = Path(folder, "small.txt")
        path.write_bytes(Path(__file__).read_bytes()[:1000])
        compress = [*LZLOOM, "compress", "-qf", str(path)]
        rows = {"First run": [run(compress)]}
        for _ in range(5):
            rows.setdefault("Later runs", []).append(run(compress))
            rows.setdefault("`import numba`", []).append(
                run([sys.executable, "-c", "import numba"])
            )
    print("| | Seconds | Peak MiB |\n|---|--:|--:|")
    for name, runs in rows.items():
        print("| {} | {:.2f} | {:.0f} |".format(name, *min(runs)))


if __name__ == "__main__":
    main()
