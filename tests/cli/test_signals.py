import signal
from unittest.mock import Mock

from beatlight.cli.support.signals import obeying_signals
from beatlight.config import Config
from tests.support import posix_only, wait_for


@posix_only
def test_a_reload_is_answered_whatever_the_last_one_raised():
    show, load = Mock(), Mock(side_effect=[OverflowError, Config()])
    with obeying_signals(show, load):
        for _ in range(2):
            signal.raise_signal(signal.SIGHUP)
        wait_for(lambda: show.reloader.apply.called, 5)
    show.reloader.apply.assert_called_once_with(Config())
