"""Noisy cuts of examples/random-30.yaml with hidden channel errors, by NumPy and none of beambench's code.

    numpy_cuts.py FOLDER SEEDS SCAN[,SCAN...]

For each seed it writes SEED/scan_SCAN.csv, and the errors as SEED/truth.json.
"""

import json
import sys
from pathlib import Path

import numpy as np

ORDER = [3, 2, 2, 3, 2, 2, 2, 2, 3, 3, 3, 3]
GAIN_ERROR_DB, PHASE_ERROR_DEG, NOISE_DB = 0.7, 15, -45
THETA_DEG = np.arange(-90, 91)

channel = np.repeat(np.arange(len(ORDER)), ORDER)
x = 0.5 * (np.arange(channel.size) - (channel.size - 1) / 2)
centre = np.bincount(channel, x) / ORDER
taper = 0.25 + 0.75 * np.cos(np.pi * centre / (0.5 * channel.size))


def cut(random, errors, scan_deg):
    """Behind a path whose loss and phase differ from one cut to the next."""
    theta = np.radians(THETA_DEG)
    weights = errors * taper * np.exp(-2j * np.pi * centre * np.sin(np.radians(scan_deg)))
    field = np.cos(theta) * (np.exp(2j * np.pi * np.outer(np.sin(theta), x)) @ weights[channel])
    noise = random.normal(size=(theta.size, 2)) @ [1, 1j] / np.sqrt(2)
    path = 10 ** random.uniform(-4, -2) * np.exp(2j * np.pi * random.uniform())
    return path * (field + np.abs(field).max() * 10 ** (NOISE_DB / 20) * noise)


def write_trial(folder, seed, scans):
    random = np.random.default_rng(seed)
    gains_db = random.normal(0, GAIN_ERROR_DB, len(ORDER))
    phases_deg = random.normal(0, PHASE_ERROR_DEG, len(ORDER))
    folder.mkdir(parents=True)
    truth = [{"gainDb": gain, "phaseDeg": phase} for gain, phase in zip(gains_db, phases_deg)]
    (folder / "truth.json").write_text(json.dumps(truth))
    for scan in scans:
        field = cut(random, 10 ** (gains_db / 20) * np.exp(1j * np.radians(phases_deg)), float(scan))
        rows = np.column_stack([THETA_DEG, 20 * np.log10(np.abs(field)), np.angle(field, deg=True)])
        np.savetxt(folder / f"scan_{scan}.csv", rows, "%.4f", ",", header="theta_deg,level_db,phase_deg", comments="")


if __name__ == "__main__":
    for seed in range(1, int(sys.argv[2]) + 1):
        write_trial(Path(sys.argv[1]) / str(seed), seed, sys.argv[3].split(","))
