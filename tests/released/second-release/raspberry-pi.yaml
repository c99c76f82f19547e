# A strip on a Raspberry Pi. The installer copies this to /etc/beatlight/config.yaml.
# After a change: sudo systemctl reload beatlight
# Every setting, with its value: beatlight config

audio:
  device: null          # part of a name from `beatlight devices`; null takes the one there is

strip:
  leds: 60              # `beatlight test-strip` helps to set this and the order
  order: GRB
  brightness: 0.5
  max_current_ma: 2000  # 80% of what the strip's supply is rated for

effect:
  name: wave

outputs:
  - {type: spi}         # data on GPIO 10, header pin 19
