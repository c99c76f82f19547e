"""Lamps that are known by a QLC+ profile. This is imported only if the settings name one.

`qxf` reads the file, and `personality` works out what each channel of one mode is for. `lamp` then
turns the show's colours into those channels' levels, and `heads` aims what can move.
"""
