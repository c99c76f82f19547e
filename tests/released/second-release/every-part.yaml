strip: {leds: 160, order: GRBW, gamma: 2.4, reverse: true, max_current_ma: 1500}
effect: {name: comets, palette: neon}
idle: release
segments:
  - {leds: 40, mirror: true}
  - {width: 8, height: 6, serpentine: true, corner: bottom-left, effect: plasma}
  - {ring: true, leds: 24, reverse: true}
  - {start: 120, effect: {name: chase, palette: ocean}}
presets:
  - {name: Dinner, effect: glow, idle: glow, brightness: 0.2}
outputs:
  - {type: ddp, host: 192.0.2.7, leds: 88}
  - {type: sacn, host: 192.0.2.8, start: 88, leds: 32}
  - {type: artnet, host: 192.0.2.9, start: 120}
  - {type: enttec, device: /dev/ttyUSB0, start: 120, leds: 4}
  - {type: wled, host: 192.0.2.10, start: 40, leds: 48}
  - {type: osc, host: 192.0.2.11}
  - {type: midi, device: /dev/ttyUSB1}
  - {type: os2l, host: 192.0.2.12}
  - link
mqtt: {host: broker.example, username: beatlight, password: 'not a secret'}
