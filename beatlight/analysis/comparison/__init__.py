"""Known tempi and beats, and how far a method is from them."""
