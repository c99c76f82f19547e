"""Makes one channel out of what a device or file delivers."""

import numpy as np
from numpy.typing import NDArray

from beatlight.audio.settings import Channel
from beatlight.errors import UsageError
from beatlight.tracking.chunks import clean_samples

# The mix is reconsidered this often, on what came before, so block sizes do not matter.
SEGMENT_S = 0.5
GLIMPSE_S = 0.05  # of each segment; looking at all of it would cost as much as tracking
MEMORY = 0.65
# A channel 20 dB under the loudest is taken to be unconnected.
UNUSED_POWER = 0.01
# Channels this strongly opposed to the loudest would cancel it, and are turned over.
OPPOSED_CORRELATION = -0.4


class Downmix:
    """Mixes several channels into one, or picks the one that the settings name.

    The mix leaves out channels that are not connected, and turns over those of opposite polarity.
    """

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
        # Until something is known, one channel alone: then nothing can cancel.
        self._weights = np.eye(channels, dtype=np.float32)[0]
        self._segment_frames = round(SEGMENT_S * sample_rate)
        self._glimpse = np.zeros((round(GLIMPSE_S * sample_rate), channels))
        self._place = 0  # in the segment
        self._covariance = np.zeros((channels, channels))

    def process(self, frames: NDArray[np.float32]) -> NDArray[np.floating]:
        """Returns one sample for each frame."""
        if self._index is not None:
            return frames[:, self._index]
        parts = []
        with np.errstate(
            all="ignore"
        ):  # NaN and wild values pass through, for the tracker to clean
            while self._place + len(frames) >= self._segment_frames:
                left = self._segment_frames - self._place
                parts.append(self._mix(frames[:left]))
                frames = frames[left:]
                self._reconsider()
            rest = self._mix(frames)
        return np.concatenate([*parts, rest]) if parts else rest

    def _mix(self, frames: NDArray[np.float32]) -> NDArray[np.floating]:
        """Mixes with the present weights, and keeps the start of each segment for `_reconsider`."""
        if self._place < len(self._glimpse):
            room = self._glimpse[self._place :][: len(frames)]
            room[:] = frames[: len(room)]
        self._place += len(frames)
        return np.asarray(frames.dot(self._weights))

    def _reconsider(self) -> None:
        """Chooses new weights from the channels' power and from how they correlate."""
        self._place = 0
        clean_samples(self._glimpse)
        sparse = self._glimpse[::3]  # plenty for a correlation
        centred = sparse - sparse.mean(axis=0)
        self._covariance = MEMORY * self._covariance + centred.T @ centred
        powers = self._covariance.diagonal()
        loudest = powers.argmax()
        if powers[loudest] > 0:
            used = powers > UNUSED_POWER * powers[loudest]
            opposed = self._covariance[loudest] < OPPOSED_CORRELATION * np.sqrt(
                powers * powers[loudest]
            )
            self._weights = (np.where(opposed, -1, 1) * used / used.sum()).astype(np.float32)
