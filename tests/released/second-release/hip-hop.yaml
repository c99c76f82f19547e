# Hip-hop, reggae and R&B.
tempo: {min_bpm: 70, max_bpm: 115, resonators: 40}
