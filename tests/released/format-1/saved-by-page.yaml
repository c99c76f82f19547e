# A strip on a Raspberry Pi. The installer copies this to /etc/beatlight/config.yaml.
# After a change: sudo systemctl reload beatlight
# Every setting, with its value: beatlight config

audio:
  device: null          # part of a name from `beatlight devices`; null takes the one there is

strip:
  leds: 60              # `beatlight test-strip` helps to set this and the order
  order: GRB
  brightness: 0.3
  max_current_ma: 2000  # 80% of what the strip's supply is rated for

effect:
  name: playlist
  palette: ['#ff8000', blue]
  effects: [wave, {name: ripple, reach: 0.5}]

outputs:
  - {type: spi}         # data on GPIO 10, header pin 19
tempo:
  min_bpm: 90
  max_bpm: 160
  resonators: 62
latency_ms: -20
