"""Makes the checks of `beatlight doctor`. Each yields findings, and changes nothing."""
