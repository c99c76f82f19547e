"""A long run of a whole room, with a fault every minute."""
