# Another effect every eight bars, and low embers between the sets.
effect:
  name: playlist
  bars: 8
  effects:
    - wave
    - {name: ripple, palette: neon}
    - {name: chase, palette: ["#ff8000", "#00c0ff", magenta]}
    - bounce
    - torch
idle: {name: glow, palette: fire, level: 0.3}
