"""Chooses the constants of the stages after the network, on held-out music."""
