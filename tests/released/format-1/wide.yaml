# Any kind of music, at the price of the odd track at half or double tempo.
tempo: {min_bpm: 60, max_bpm: 200, resonators: 122, meter: auto}
