"""Fits the drop network, and counts what it catches."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from training.drops.examples import Heard
from training.drops.labels import DROP, EITHER, NO_DROP

UNITS = (48, 24)
DROPOUT = 0.15
STEPS, BATCH = 2000, 256
LEARNING_RATE, WEIGHT_DECAY = 0.003, 0.1
# Of each batch.
DROP_SHARE = 0.15
# After a drop, the tracker hears no other for about this long.
DEAF_S = 5.0

Floats = NDArray[np.float32]


def fit(examples: Sequence[Heard]) -> list[Floats]:
    """Trains the network, and returns its layers as `beatlight.tracking.form.drops` reads them."""
    features = np.concatenate([each.features for each in examples if len(each.labels)])
    labels = np.concatenate([each.labels for each in examples])
    drops, others = np.flatnonzero(labels == DROP), np.flatnonzero(labels == NO_DROP)
    sizes = (features.shape[1], *UNITS, 1)
    layers = [nn.Linear(*pair) for pair in pairwise(sizes)]
    hidden = (part for layer in layers[:-1] for part in (nn.Dropout(DROPOUT), layer, nn.ReLU()))
    model, rng = nn.Sequential(*hidden, layers[-1]), np.random.default_rng(0)
    optimiser = torch.optim.AdamW(model.parameters(), LEARNING_RATE, weight_decay=WEIGHT_DECAY)
    count = round(DROP_SHARE * BATCH)
    wanted = (torch.arange(BATCH) < count).float()[:, None]
    for step in range(STEPS):
        rows = np.append(rng.choice(drops, count), rng.choice(others, BATCH - count))
        log_odds = model(torch.from_numpy(features[rows]).float())
        nn.functional.binary_cross_entropy_with_logits(log_odds, wanted).backward()
        optimiser.param_groups[0]["lr"] = LEARNING_RATE * (1 - step / STEPS)
        optimiser.step()
        optimiser.zero_grad()
    return [torch.vstack([layer.weight.T, layer.bias]).detach().numpy() for layer in layers]


def tally(heard: Heard, log_odds: Floats, enough: float) -> tuple[int, int, int]:
    """Counts the drops that would be announced: right ones, wrong ones, and the rest."""
    said, last_s = [], -DEAF_S
    for row in np.flatnonzero(log_odds > enough):
        if heard.times_s[row] - last_s >= DEAF_S:
            said.append(heard.labels[row])
            last_s = heard.times_s[row]
    return said.count(DROP), said.count(NO_DROP), said.count(EITHER)
