"""Lamps and strips on DMX, over the network or through a USB box."""
