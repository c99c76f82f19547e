import subprocess
import sys
import time

import pytest

from beatlight import timebase


def test_another_process_reads_the_same_clock():
    before = timebase.now()
    script = "from beatlight import timebase; print(timebase.now())"
    assert before < float(subprocess.check_output([sys.executable, "-c", script])) < timebase.now()


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_on_linux_it_is_the_monotonic_clock():
    assert timebase.now() <= time.clock_gettime(time.CLOCK_MONOTONIC) <= timebase.now()
