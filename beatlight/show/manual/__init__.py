"""Applies a person's corrections to the beat. It reads no clock: every time is passed in.

`override` says where the beat should be, `taps` makes a tempo of taps, and `chaser` takes the beat
that is shown there without a jump.
"""
