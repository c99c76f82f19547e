# beatlight's settings, each at its default. Leave out whatever you do not change.
# Check a file with: beatlight config --config FILE

version: 1              # of this format

audio:
  device: null          # part of a name from `beatlight devices`; null is the system's default
  channel: auto         # auto, left, right, or a number from 1

tempo:
  min_bpm: 105          # 40 to 240. A narrow range rules out half and double tempo
  max_bpm: 150
  resonators: 40        # 3 to 400. Keep them about 1.2 BPM apart when you widen the range
  decay_s: 2.0          # damping: how long a resonator rings. Longer is steadier, shorter is quicker
  onset: accent         # accent (learned), spectral-flux, band-flux or energy
  meter: 4              # beats in a bar: 4, 3 or auto

# The delays that beatlight knows of are already made up for. This adds your own, -1000 to 1000.
# Positive: the lights lead (Wi-Fi, or 3 ms a metre from loudspeaker to microphone).
# Negative: they wait (dancers far from the loudspeakers).
latency_ms: 0

strip:
  leds: 60              # up to 30000
  fps: 60               # 10 to 240
  brightness: 0.5       # 0 to 1
  gamma: 2.2            # 1 to 3; makes fades look even
  order: GRB            # any order of R, G and B, with W at the end for RGBW strips
  reverse: false        # start from the far end
  max_current_ma: 2000  # what the supply can give; brighter frames are dimmed. `off` lifts it

# What shows while there is a beat.
effect:
  name: wave
  width: 0.1            # of the crest, as a share of the strip
  shift: 0.04           # of the red and the blue edge from the crest
  travel_beats: 1       # from the first LED to the last: 1 to 2

# What shows in silence, noise or talk. `idle: off` is darkness.
idle:
  name: glow
  level: 0.35           # 0 to 1
  period_s: 10          # one slow breath

# Where the light goes; several can run at once.
outputs:
  - type: terminal
  # - {type: ws281x, pin: 18}
  # - {type: ddp, host: wled.local}
