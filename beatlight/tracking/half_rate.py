"""The half-rate state machine decides which beats start a two-beat cycle."""

from enum import IntEnum


class Half(IntEnum):
    """A beat's part in the cycle. The value is the number of beats since the cycle started."""

    FIRST = 0
    SECOND = 1
    REST = 2

    def then(self, position: int, meter: int) -> "Half":
        """Returns the state on the next beat, which has the given place in the bar.

        A cycle always runs to its end. Where the next may not start yet (on the third beat of
        a waltz, or after a change of mind about the bar) the machine rests, and so never jumps.
        """
        if self is Half.FIRST:
            return Half.SECOND
        return Half.FIRST if position % 2 and position < meter else Half.REST
