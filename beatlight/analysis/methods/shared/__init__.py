"""The signal processing that several methods use."""
