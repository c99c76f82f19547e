"""Gives `now`, the clock in seconds that audio arrivals and frames are timed by."""

import time

# On Windows before Python 3.13 `monotonic` ticks every 15.6 ms, which is a whole frame. This one
# is fine-grained everywhere, the same in every process, and CLOCK_MONOTONIC on Linux.
now = time.perf_counter
