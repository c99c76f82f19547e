# beatlight's settings, each at its default. Leave out whatever you do not change.
# Check a file with: beatlight config --config FILE

version: 1              # the number of this file's format

audio:
  device: null          # part of a name from `beatlight devices`, or system; null is the default
  channel: auto         # auto, left, right, or a number from 1
  pipe: null            # a named pipe to listen to instead, such as /run/mpd/beatlight.fifo
  raw: "44100:16:2"     # the pipe's rate, bits and channels, unless it starts with a WAV header

tempo:
  min_bpm: 105          # the home range, 40 to 240; its tempi are preferred when in doubt
  max_bpm: 150
  resonators: 40        # up to 400. Keep them about 1.2 BPM apart when you widen the range
  decay_s: 1.5          # damping: how long a resonator rings. Longer is steadier, shorter is quicker
  onset: accent         # accent (learned), spectral-flux, band-flux or energy
  meter: auto           # beats in a bar: auto, 4 or 3
  outside: auto         # music elsewhere in 60-200 BPM: follow it, or idle. auto follows it unless
                        # you change the range

# The delays that beatlight knows of are already made up for. This adds your own, -5000 to 1000.
# Positive: the lights lead (Wi-Fi, or 3 ms a metre from loudspeaker to microphone).
# Negative: they wait (dancers far from the loudspeakers, or loudspeakers that play late).
latency_ms: 0

strip:
  leds: 60              # up to 30000
  fps: 60               # 10 to 240
  brightness: 0.5       # 0 to 1
  gamma: 2.2            # 1 to 3; makes fades look even
  dither: true          # smooths dim light by mixing neighbouring steps; `off` only rounds
  order: GRB            # any order of R, G and B, with W at the end for RGBW strips
  reverse: false        # start from the far end
  mirror: false         # start from the middle, towards both ends
  max_current_ma: 2000  # what the supply can give; brighter frames are dimmed. `off` lifts it

# What shows while there is a beat. docs/effects.md has each effect's own keys.
effect:
  name: wave            # or auto, which follows the song; or ripple, tunnel, playlist and others
  palette: auto         # a name such as sunset, or your own colours: ["#ff8000", blue]
  width: 0.1            # how wide the crest is, as a share of the strip
  shift: 0.04           # how far the red and the blue edge lie from its middle
  travel_beats: 1       # how many beats it takes to run the strip: 1 to 2

# What shows in silence, noise or talk. `idle: off` is darkness, and `idle: release` hands a
# WLED controller back to its own effect.
idle:
  name: glow            # or any other effect
  palette: auto
  level: 0.35           # 0 to 1
  period_s: 10          # how long one slow breath takes

# Parts of the strip that each show the whole effect, or one of their own. A part can be a
# matrix, a ring or a map: see totem.yaml, matrix.yaml and docs/shapes.md.
segments: []

# Looks with names, for the page, the number keys and Home Assistant. The page can store them here.
presets: []
  # - {name: Dinner, effect: glow, idle: glow, brightness: 0.2}

# The room: any number of lights, each with its own shape, place, supply and delay.
# With lights, take the terminal out of `outputs`. docs/room.md has every key.
lights: []
  # - {type: wled, name: shelf, host: wled-xxxxxx.local, from: [0, 2], to: [3, 2]}
  # - {type: wiz, name: corner, host: 192.168.1.22, at: [4, 1]}  # docs/lamps.md has other makers
  # - {type: artnet, host: 192.168.1.50, profile: par.qxf, address: 1}  # see docs/dmx.md
  # - {type: spi, name: bar, leds: 144, max_current_ma: 3000}

# Clocks, and outputs that show the one strip above; several can run at once.
outputs:
  - type: terminal
  # - {type: spi}
  # - {type: ws281x, pin: 18}
  # - {type: wled, host: wled-xxxxxx.local}
  # - {type: midi, port: TR-8}  # docs/stage.md has this, Ableton Link and OS2L

# For the page behind a reverse proxy; see docs/web.md.
web:
  external_url: null  # such as https://home.example/lights/

# A broker, for Home Assistant. docs/home-assistant.md has the other keys.
mqtt:
  # host: homeassistant.local
  # username: beatlight
  # password: 'in single quotes'

# For `analyze` and `compare` only; see docs/analyze.md. The resonator method uses `tempo`.
analysis:
  method: resonator       # or energy-flux, peak-intervals, autocorrelation, tempogram
  energy_flux:
    min_bpm: 70           # --bpm overrides each method's range
    max_bpm: 180
    window_s: 20          # each method reads windows of this length, 4 to 60, which then vote
    hop_s: 2              # from one window to the next
    min_confidence: 0.12  # a window below this has no beat
    frames_per_s: 100
    weights: [2, 1.5, 1, 1]  # for 20-60, 60-200, 200-800 and 800-2000 Hz
    peak_frames: 5        # a peak tops this many frames on each side
    deviations: 1.5       # and stands this many standard deviations above the window's mean
    group_percent: 2      # the width of a group of like tempi
    history: 8            # estimates that are smoothed together
  peak_intervals:
    min_bpm: 60
    max_bpm: 200
    window_s: 20
    hop_s: 5
    min_confidence: 0.1
    cutoff_hz: 150        # where the low-pass filter cuts off
    q: 1
    first_threshold: 0.9  # lowered in steps until there are enough peaks
    last_threshold: 0.3
    threshold_step: 0.05
    peaks: 30
    skip_s: 0.25          # the least between peaks
    group_percent: 5
  autocorrelation:
    min_bpm: 60
    max_bpm: 200
    window_s: 20
    hop_s: 5
    min_confidence: 0.12
    cutoff_hz: 300        # where the Butterworth low-pass filter cuts off
    order: 5
    smoothing_ms: 10
    threshold: 2          # in means, at lag 0; it falls to 0 at the last lag
    peak_distance_s: 0.07
  tempogram:
    min_bpm: 60
    max_bpm: 200
    window_s: 12
    hop_s: 1
    min_confidence: 0.1
    frames_per_s: 100
    harmonics: [1, 2, 4]  # multiples of a tempo that count for it
