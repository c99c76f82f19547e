"""Trains the network that hears drops."""
