"""What effects draw with: colours, levels, envelopes and beat triggers."""
