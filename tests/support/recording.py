"""A strip that keeps what it is shown, for tests."""

from collections import deque

from beatlight.lights import StripSettings
from beatlight.outputs.base import Frame, Output, OutputSettings


class RecordingStrip(Output[OutputSettings]):
    def __init__(self, strip: StripSettings, most_frames: int = 100_000) -> None:
        super().__init__(OutputSettings(), strip)
        self.frames: deque[Frame] = deque(maxlen=most_frames)
        self.is_open = False

    def __str__(self) -> str:
        return "recording"

    def open(self) -> None:
        self.is_open = True

    def send(self, frame: Frame) -> None:
        self.frames.append(frame)

    def close(self) -> None:
        self.is_open = False
