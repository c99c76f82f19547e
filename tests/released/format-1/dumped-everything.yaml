version: 1
audio:
  device: null
  channel: auto
tempo:
  min_bpm: 105
  max_bpm: 150
  resonators: 40
  decay_s: 1.5
  onset: accent
  meter: 4
latency_ms: 0
strip:
  leds: 300
  fps: 60
  brightness: 0.5
  gamma: 2.2
  order: GRB
  reverse: false
  mirror: false
  max_current_ma: 2000
effect:
  name: playlist
  palette: auto
  effects:
  - name: wave
    palette: auto
    width: 0.1
    shift: 0.04
    travel_beats: 1
  - name: pulse
    palette: auto
    decay_beats: 0.4
  - name: bounce
    palette: auto
    width: 0.04
    tail_beats: 0.2
  - name: ripple
    palette: auto
    width: 0.04
    reach: 0.6
  - name: chase
    palette: auto
    blocks: 3
    step_beats: 0.2
  - name: torch
    palette: auto
    height: 0.65
    flare: 1
  - name: spectrum
    palette: auto
    range_db: 30
  - name: vu
    palette: auto
    range_db: 60
  - name: glow
    palette: auto
    level: 0.35
    period_s: 10
  - name: 'off'
    palette: auto
  bars: 8
  fade_beats: 2
idle:
  name: glow
  palette: auto
  level: 0.35
  period_s: 10
segments:
- start: null
  leds: 100
  reverse: false
  mirror: true
  effect: null
- start: null
  leds: 50
  reverse: false
  mirror: false
  effect:
    name: pulse
    palette: auto
    decay_beats: 0.4
outputs:
- type: terminal
  start: 0
  leds: null
  stream: stdout
- type: spi
  start: 0
  leds: null
  device: /dev/spidev0.0
- type: ws281x
  start: 0
  leds: null
  pin: 18
  dma: 10
  channel: null
- type: ddp
  start: 0
  leds: null
  host: 127.0.0.1
  port: 4048
- type: sacn
  start: 0
  leds: null
  host: 127.0.0.1
  port: 5568
  universe: 1
  priority: 100
- type: artnet
  start: 0
  leds: null
  host: 127.0.0.1
  port: 6454
  universe: 1
- type: osc
  start: 3
  leds: 4
  host: 127.0.0.1
  port: 9000
analysis:
  method: resonator
  energy_flux:
    min_bpm: 70
    max_bpm: 180
    window_s: 20
    hop_s: 2
    min_confidence: 0.12
    frames_per_s: 100
    weights:
    - 2.0
    - 1.5
    - 1.0
    - 1.0
    peak_frames: 5
    deviations: 1.5
    group_percent: 2
    history: 8
  peak_intervals:
    min_bpm: 60
    max_bpm: 200
    window_s: 20
    hop_s: 5
    min_confidence: 0.1
    cutoff_hz: 150
    q: 1
    first_threshold: 0.9
    last_threshold: 0.3
    threshold_step: 0.05
    peaks: 30
    skip_s: 0.25
    group_percent: 5
  autocorrelation:
    min_bpm: 60
    max_bpm: 200
    window_s: 20
    hop_s: 5
    min_confidence: 0.12
    cutoff_hz: 300
    order: 5
    smoothing_ms: 10
    threshold: 2
    peak_distance_s: 0.07
  tempogram:
    min_bpm: 60
    max_bpm: 200
    window_s: 12
    hop_s: 1
    min_confidence: 0.1
    frames_per_s: 100
    harmonics:
    - 1
    - 2
    - 4
