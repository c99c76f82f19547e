"""Makes one channel out of what a device or file delivers."""

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.settings import Channel
from beatlight.errors import UsageError
from beatlight.tracking.chunks import mend_samples

# The mix is reconsidered this often, on what came before, so block sizes do not matter.
SEGMENT_S = 0.25
MEMORY = 0.8
# A channel 20 dB under the loudest is taken to be unconnected.
UNUSED_POWER = 0.01
# Channels this strongly opposed to the loudest would cancel it, and are turned over.
OPPOSED_CORRELATION = -0.4


class Downmix:
    def __init__(self, channel: Channel, channels: int, sample_rate: int) -> None:
        self._index = 0 if channels == 1 else None
        if channel != "auto":
            number = channel if isinstance(channel, int) else {"left": 1, "right": 2}[channel]
            if number > channels:
                raise UsageError(
                    f"audio.channel is {channel}, but the input has {channels} channel(s); "
                    "set it to auto"
                )
            self._index = number - 1
        self._weights = np.eye(channels)[0]  # until something is known, nothing can cancel
        self._segment = np.zeros((round(SEGMENT_S * sample_rate), channels))
        self._filled = 0
        self._covariance = np.zeros((channels, channels))

    def process(self, frames: NDArray[np.float32]) -> NDArray[np.floating]:
        if self._index is not None:
            return frames[:, self._index]
        parts: list[NDArray[np.floating]] = [np.zeros(0)] if not len(frames) else []
        while len(frames):
            part = self._segment[self._filled :][: len(frames)]
            part[:], frames = frames[: len(part)], frames[len(part) :]
            mend_samples(part)
            parts.append(part.dot(self._weights))
            self._filled = (self._filled + len(part)) % len(self._segment)
            if not self._filled:
                self._reconsider()
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def _reconsider(self) -> None:
        sparse = self._segment[::7]  # plenty for a correlation
        centred = sparse - sparse.mean(axis=0)
        self._covariance = MEMORY * self._covariance + centred.T @ centred
        powers = self._covariance.diagonal()
        loudest = powers.argmax()
        if powers[loudest] > 0:
            used = powers > UNUSED_POWER * powers[loudest]
            opposed = self._covariance[loudest] < OPPOSED_CORRELATION * np.sqrt(
                powers * powers[loudest]
            )
            self._weights = np.where(opposed, -1, 1) * used / used.sum()
