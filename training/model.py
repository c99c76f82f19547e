"""The accent network in PyTorch, and what it is asked to predict."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from beatlight.tracking.onsets.features import FEATURE_COUNT
from beatlight.tracking.onsets.network import ACCENT, MUSIC, PHASE, POSITIONS, TEMPI
from training.batches import Batch

EMBEDDING_UNITS = 80
MEMORY_UNITS = 64
LAYERS = 2

Memory = tuple[Tensor, Tensor]


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.embedding = nn.Linear(FEATURE_COUNT, EMBEDDING_UNITS)
        self.lstm = nn.LSTM(EMBEDDING_UNITS, MEMORY_UNITS, LAYERS)
        self.head = nn.Linear(LAYERS * MEMORY_UNITS // 2, TEMPI.stop)
        with torch.no_grad():
            self.head.bias[ACCENT] = -2
            for layer in range(LAYERS):  # forget gates start half open to wide open
                bias = getattr(self.lstm, f"bias_ih_l{layer}")
                bias[MEMORY_UNITS : 2 * MEMORY_UNITS] = torch.linspace(0, 3, MEMORY_UNITS)

    def forward(self, inputs: Tensor, memory: Memory | None) -> tuple[Tensor, Memory]:
        hidden, after = self.lstm(self.embedding(inputs).relu(), memory)
        return self.head(hidden), after


def losses(outputs: Tensor, batch: Batch) -> dict[str, Tensor]:
    """Weighted losses. Phase and tempo teach the network to count, which sharpens the accent."""
    accent, music, phase, tempo = map(
        torch.from_numpy, (batch.accent, batch.music, batch.phase, batch.tempo)
    )
    angle = 2 * torch.pi * phase
    pointer = torch.stack([angle.cos(), angle.sin()], -1) * music[..., None]
    classes = torch.arange(TEMPI.stop - TEMPI.start)
    tempo_shares = (1 - (classes - tempo[..., None]).abs()).relu() * music[..., None]
    positions = torch.from_numpy(batch.position).flatten()
    position_loss = functional.cross_entropy(
        outputs[..., POSITIONS].flatten(0, 1), positions, reduction="none"
    )
    return {
        "accent": functional.binary_cross_entropy_with_logits(outputs[..., ACCENT], accent),
        "music": 0.1 * functional.binary_cross_entropy_with_logits(outputs[..., MUSIC], music),
        "position": 0.12 * position_loss.mean(),
        "phase": 0.25 * functional.mse_loss(outputs[..., PHASE], pointer),
        "tempo": -0.02 * (tempo_shares * outputs[..., TEMPI].log_softmax(-1)).sum(-1).mean(),
    }
