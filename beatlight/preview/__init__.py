"""Draws pictures of a show, faster than real time. `frames` plays it, and the others draw it."""
