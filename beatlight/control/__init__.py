"""What may change while the show runs, and saving it. The page is a front on this."""
