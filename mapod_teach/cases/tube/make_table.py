"""Remake the table of ring signals: `python -m mapod_teach.cases.tube.make_table`."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from ...arrays import Array
from . import table
from .geometry import Ring
from .probe import calibration, ring_signals

SHAPES = 12


def ring_at(depth: float, place: float, wall: float, height: float) -> Ring:
    """The ring at one node. With no groove the height is idle, so it is set to 0."""
    return Ring(wall, depth, height if depth > 0 else 0.0, table.gap_of(depth, place))


def solve_grid(workers: int) -> Array:
    """Calibrated signals, in mV, by frequency, depth, place, wall, height and position."""
    nodes = [axis.nodes for axis in (table.DEPTHS, table.PLACES, table.WALLS, table.HEIGHTS)]
    rings = [ring_at(*node) for node in product(*nodes)]
    distinct = list(dict.fromkeys(rings))
    print(f"Solving {len(distinct):,} rings at {len(table.FREQUENCIES)} frequencies.")
    with ProcessPoolExecutor(workers) as pool:
        signals = pool.map(partial(ring_signals, frequencies=table.FREQUENCIES), distinct)
        solved = dict(zip(distinct, signals, strict=True))
    ohms = np.stack([solved[ring] for ring in rings], axis=1)
    factors = np.array([calibration(frequency) for frequency in table.FREQUENCIES])
    return (factors[:, None, None] * ohms).reshape(len(factors), *map(len, nodes), -1)


def compress(signals: Array) -> tuple[Array, Array]:
    """The few shapes along the scan that best make up every signal, and the amounts of each."""
    rows = signals.reshape(-1, signals.shape[-1])
    rows = rows[np.abs(rows).max(axis=1) > 0]
    # Scaled alike, so that a faint signal is kept as well as a strong one.
    rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    shapes = np.linalg.svd(np.vstack([rows.real, rows.imag]), full_matrices=False).Vh[:SHAPES]
    return shapes, signals @ shapes.T


def main(arguments: list[str] | None = None) -> None:
    """Solve every node and write the file."""
    parser = argparse.ArgumentParser(description="Remake the tube-wear table of ring signals.")
    parser.add_argument("--workers", type=int, default=1, help="processes to use (default: 1)")
    parser.add_argument("--output", type=Path, default=table.FILE, help="the .npz file to write")
    options = parser.parse_args(arguments)
    shapes, amounts = compress(solve_grid(options.workers))
    np.savez_compressed(options.output, shapes=shapes, amounts=amounts.astype(np.complex64))
    print(f"Wrote {options.output}.")


if __name__ == "__main__":
    main()
