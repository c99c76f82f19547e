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
  leds: 60
  fps: 60
  brightness: 0.5
  gamma: 2.2
  order: GRB
  reverse: false
  mirror: false
  max_current_ma: 2000
effect:
  name: wave
  palette: auto
  width: 0.1
  shift: 0.04
  travel_beats: 1
idle:
  name: glow
  palette: auto
  level: 0.35
  period_s: 10
segments: []
outputs:
- type: terminal
  start: 0
  leds: null
  stream: stdout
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
