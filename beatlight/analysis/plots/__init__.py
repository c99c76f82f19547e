"""Pictures of what a method saw. Only `panels` works without Matplotlib."""
