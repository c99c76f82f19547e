"""Strips and matrices behind a controller on the network."""
