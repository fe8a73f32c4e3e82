"""Run every NAME_speed.py beside this file, or those named: `python tasks.py bench [NAME ...]`."""

import os
import subprocess
import sys
from pathlib import Path

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def main(*names):
    paths = sorted(Path(__file__).parent.glob("*_speed.py"))
    scripts = {path.stem.removesuffix("_speed"): path for path in paths}
    if unknown := set(names) - set(scripts):
        sys.exit(f"There is no benchmark {min(unknown)}. Choose from: {', '.join(scripts)}.")
    for name in names or scripts:
        print(f"\n== {name}", flush=True)
        subprocess.run([sys.executable, scripts[name]], env=os.environ | ONE_THREAD, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
