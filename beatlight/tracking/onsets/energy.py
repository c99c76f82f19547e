"""`energy`: the sum of squares of a chunk."""

from beatlight.tracking.onsets.base import PlainOnset, Traits


class Energy(PlainOnset):
    traits = Traits(delay_chunks=1.7)  # a drum's energy peaks well after its attack

    def measure(self) -> float:
        window = self._spectrum.window
        chunk = window[len(window) // 2 :]
        return float(chunk.dot(chunk))
