# Any kind of music, waltzes too, with no tempo preferred to its half or double.
tempo: {min_bpm: 60, max_bpm: 200, resonators: 122, meter: auto}
