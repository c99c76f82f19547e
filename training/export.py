"""Writes a trained model in the form that `beatlight.tracking.onsets.network` reads."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from training.model import LAYERS, Model

# PyTorch orders the gates input, forget, new, output; the tracker wants the sigmoids together.
GATE_ORDER = [0, 1, 3, 2]


def _quantised(
    name: str, weight: NDArray[np.float32], bias: NDArray[np.float32]
) -> dict[str, np.ndarray]:
    scale = (abs(weight).max(axis=1) / 127).astype(np.float16).clip(1e-6)
    steps = np.round(weight.T / scale).clip(-127, 127).astype(np.int8)
    return {name: steps, f"{name}.scale": scale, f"{name}.bias": bias.astype(np.float16)}


def export(model: Model, file: Path) -> None:
    stored = {name: value.numpy() for name, value in model.state_dict().items()}
    arrays: dict[str, np.ndarray] = {}
    for name in "embedding", "head":
        arrays |= _quantised(name, stored[f"{name}.weight"], stored[f"{name}.bias"])
    for layer in range(LAYERS):
        weight = np.hstack([stored[f"lstm.weight_{source}_l{layer}"] for source in ("ih", "hh")])
        bias = stored[f"lstm.bias_ih_l{layer}"] + stored[f"lstm.bias_hh_l{layer}"]
        rows = np.arange(len(bias)).reshape(4, -1)[GATE_ORDER].ravel()
        arrays |= _quantised(f"lstm{layer}", weight[rows], bias[rows])
    np.savez_compressed(file, allow_pickle=False, **arrays)
