"""Holds what the commands share: options, logs, signals and standard streams."""
