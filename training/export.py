"""Stores a model in the form that `beatlight.tracking.onsets.network` reads, and restores one."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beatlight.tracking.onsets.network import LAYERS

# PyTorch orders the gates input, forget, new, output; the tracker wants the sigmoids together,
# and halved.
GATE_ORDER = [0, 1, 3, 2]
GATE_GAINS = [0.5, 0.5, 0.5, 1]

Floats = NDArray[np.float32]


def _quantised(name: str, weight: Floats, bias: Floats) -> dict[str, np.ndarray]:
    scale = (abs(weight).max(axis=1) / 127).astype(np.float16).clip(1e-6)
    steps = np.round(weight.T / scale).clip(-127, 127).astype(np.int8, order="C")
    return {name: steps, f"{name}.scale": scale, f"{name}.bias": bias.astype(np.float16)}


def _gate_rows(count: int) -> tuple[NDArray[np.intp], Floats]:
    """Returns PyTorch's row for each stored one, and its gain."""
    rows = np.arange(count).reshape(4, -1)[GATE_ORDER].ravel()
    return rows, np.repeat(GATE_GAINS, count // 4).astype(np.float32)


def export(stored: dict[str, Floats], file: Path) -> None:
    """Writes a model's `state_dict`, given as NumPy arrays, with a byte for each weight."""
    arrays: dict[str, Any] = {}
    for name in "filters", "embedding", "head":
        arrays |= _quantised(name, stored[f"{name}.weight"], stored[f"{name}.bias"])
    for layer in range(LAYERS):
        weight = np.hstack([stored[f"lstms.{layer}.weight_{side}_l0"] for side in ("ih", "hh")])
        bias = stored[f"lstms.{layer}.bias_ih_l0"] + stored[f"lstms.{layer}.bias_hh_l0"]
        rows, gains = _gate_rows(len(bias))
        arrays |= _quantised(f"lstm{layer}", weight[rows] * gains[:, None], bias[rows] * gains)
    np.savez_compressed(file, **arrays)


def restore(file: Path) -> dict[str, Floats]:
    """Returns the `state_dict` that `export` was given, to within its rounding."""
    with np.load(file) as arrays:
        layers = {
            name: (
                (arrays[name] * arrays[f"{name}.scale"].astype(np.float32)).T,
                arrays[f"{name}.bias"].astype(np.float32),
            )
            for name in arrays
            if "." not in name
        }
    stored = {}
    for name in "filters", "embedding", "head":
        stored[f"{name}.weight"], stored[f"{name}.bias"] = layers[name]
    for layer in range(LAYERS):
        weight, bias = layers[f"lstm{layer}"]
        rows, gains = _gate_rows(len(bias))
        order = np.argsort(rows)
        sides = np.hsplit((weight / gains[:, None])[order], 2)
        for side, part in zip(("ih", "hh"), sides, strict=True):
            stored[f"lstms.{layer}.weight_{side}_l0"] = part
            stored[f"lstms.{layer}.bias_{side}_l0"] = (bias / gains)[order] / 2
    return stored
