# Drum and bass, and jungle.
tempo: {min_bpm: 155, max_bpm: 190, resonators: 31}
effect: {name: wave, travel_beats: 2}
