"""What outputs and clocks share: being a destination, and sending to a host or a device."""
