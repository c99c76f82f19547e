from beatlight.config import parse_config
from tests.support.light import play, steady


def test_a_drop_outshines_a_break_though_the_supply_is_far_too_small():
    config = parse_config("{effect: auto, strip: {leds: 600, max_current_ma: 1000}}")
    dim, drop = (play(config, steady(4, section=name))[-120:].mean() for name in ("break", "drop"))
    assert drop > 4 * dim > 0
