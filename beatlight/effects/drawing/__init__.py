"""What effects draw with: colours, shapes, envelopes and beat triggers."""
