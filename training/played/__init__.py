"""Played music with exact beats: MIDI scores, performed on sampled instruments.

The recordings hold little rock, metal, jazz or bare drumming, and a model labelled them.
"""
