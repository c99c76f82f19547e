import signal
from unittest.mock import Mock

from beatlight.cli.support.signals import obeying_signals
from tests.support import posix_only, wait_for


@posix_only
def test_a_reload_is_answered_whatever_the_last_one_raised():
    reload = Mock(side_effect=[OverflowError, None])
    with obeying_signals(Mock(), reload):
        for _ in range(2):
            signal.raise_signal(signal.SIGHUP)
        wait_for(lambda: reload.call_count == 2, 5)
