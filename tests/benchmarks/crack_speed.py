"""Runs a second of the crack simulator on one core: `python tasks.py bench crack`."""

import mapod_teach as mt
from mapod_teach.cases.crack import a_scan
from tube_speed import seconds

TARGET = 10_000


def main():
    study = mt.tilted_crack()
    design = study.design(20_000)
    rate = len(design) / seconds(lambda: study.evaluate(design), 3)
    print(f"Tilted crack:    {rate:,.0f} runs a second (target: {TARGET:,})")
    print(f"  one A-scan:    {1e3 * seconds(lambda: a_scan(4, 8), 5):.1f} ms")
    print(f"  the true POD:  {seconds(study.true_pod, 1):.1f} s")
    print(study.true_pod())


if __name__ == "__main__":
    main()
