from beatlight.cli.support.logs import RateLimit

NIGHT_S = range(0, 10 * 3600, 2)


def test_a_fault_that_repeats_all_night_is_logged_rarely_and_hides_no_other():
    limit = RateLimit()
    lines = [line for now in NIGHT_S if (line := limit.admit("lost", now))]
    assert lines[:4] == ["lost"] * 3 + ["lost [297 earlier line(s) left out]"]
    assert len(lines) < 70
    assert limit.admit("news", NIGHT_S[-1]).startswith("news")


def test_lines_that_all_differ_are_limited_too():
    limit = RateLimit()
    assert 600 < sum(bool(limit.admit(f"fault {now}", now)) for now in NIGHT_S) < 700
