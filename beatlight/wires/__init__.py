"""Holds what outputs and clocks share: their base class, and sending to a host or a device."""
