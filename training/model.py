"""The accent network in PyTorch, and what it is asked to predict."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from beatlight.tracking.bands import BAND_COUNT
from beatlight.tracking.onsets.network import (
    ACCENTS,
    LAYERS,
    MUSIC,
    OUTPUTS,
    PATCH_BANDS,
    PATCH_COUNT,
    PATCH_HOP_BANDS,
    PHASE,
    POSITIONS,
    STEP_CHUNKS,
    TEMPI,
)
from training.excerpts import Rows

DEPTH = 3 * STEP_CHUNKS  # a band's inputs in one step: three features of each chunk
FILTERS = 32
UNITS = 112
DROPOUT = 0.08

Memory = list[tuple[Tensor, Tensor] | None]


class Model(nn.Module):
    """The layers that `beatlight.tracking.onsets.network` runs, in a form that can be trained."""

    def __init__(self) -> None:
        super().__init__()
        self.filters = nn.Linear(PATCH_BANDS * DEPTH, FILTERS)
        self.embedding = nn.Linear(PATCH_COUNT // 2 * FILTERS, UNITS)
        self.lstms = nn.ModuleList(nn.LSTM(UNITS, UNITS) for _ in range(LAYERS))
        self.head = nn.Linear(UNITS, OUTPUTS)
        with torch.no_grad():
            self.head.bias[ACCENTS] = -2
            for lstm in self.lstms:  # forget gates start half open to wide open
                lstm.bias_ih_l0[UNITS : 2 * UNITS] = torch.linspace(-0.5, 3, UNITS)

    def _patterns(self, inputs: Tensor) -> Tensor:
        """Returns what the filters find in each step: the stronger of each two patches."""
        by_band = inputs.unflatten(0, (-1, STEP_CHUNKS)).permute(0, 2, 4, 1, 3)
        # With the channels as the last axis in memory, convolving and pooling copy nothing.
        picture = by_band.reshape(-1, 1, BAND_COUNT, DEPTH).permute(0, 3, 1, 2)
        kernels = self.filters.weight.view(FILTERS, 1, PATCH_BANDS, DEPTH).permute(0, 3, 1, 2)
        found = functional.conv2d(picture, kernels, self.filters.bias, (1, PATCH_HOP_BANDS))
        pooled = functional.max_pool2d(found, (1, 2)).relu()
        return pooled.permute(0, 2, 3, 1).reshape(*by_band.shape[:2], -1)

    def forward(self, inputs: Tensor, memory: Memory) -> tuple[Tensor, Memory]:
        """Takes chunk by lane by feature by band, and gives step by lane by output."""
        hidden = self.embedding(self._patterns(inputs))
        hidden = functional.dropout(hidden, DROPOUT, self.training)
        after: Memory = []
        for lstm, state in zip(self.lstms, memory, strict=True):
            change, state = lstm(hidden, state)
            hidden = hidden + change if after else change
            after.append(state)
        return self.head(hidden), after


def losses(outputs: Tensor, targets: Rows) -> dict[str, Tensor]:
    """Returns the weighted losses. Phase and tempo teach it to count, which sharpens the accent."""
    by_step = torch.as_tensor(targets).unflatten(0, (-1, STEP_CHUNKS))
    accents = by_step[..., 0].transpose(1, 2)
    _, music, phase, tempo, position = by_step[:, -1].unbind(-1)
    angle = 2 * torch.pi * phase
    pointer = torch.stack([angle.cos(), angle.sin()], -1) * music[..., None]
    classes = torch.arange(TEMPI.stop - TEMPI.start)
    tempo_shares = (1 - (classes - tempo[..., None]).abs()).relu() * music[..., None]
    position_loss = functional.cross_entropy(
        outputs[..., POSITIONS].flatten(0, 1), position.flatten().long(), reduction="none"
    )
    return {
        "accent": functional.binary_cross_entropy_with_logits(outputs[..., ACCENTS], accents),
        "music": 0.2 * functional.binary_cross_entropy_with_logits(outputs[..., MUSIC], music),
        "position": 0.18 * position_loss.mean(),
        "phase": 0.25 * functional.mse_loss(outputs[..., PHASE], pointer),
        "tempo": -0.04 * (tempo_shares * outputs[..., TEMPI].log_softmax(-1)).sum(-1).mean(),
    }
