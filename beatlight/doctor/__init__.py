"""The checks behind `beatlight doctor`. Each yields findings, and changes nothing."""
