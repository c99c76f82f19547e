effect: {name: wave, travel_beats: 2}
strip: {brightness: 1, max_current_ma: 20000}
lights:
  - {type: wled, name: shelf, host: 192.168.1.50, leds: 48, from: [0.3, 1.3], to: [2.2, 1.3]}
  - {type: wled, name: sign, host: 192.168.1.51, width: 16, height: 16, from: [2.6, 0.85], to: [3.4, 1.65]}
  - {type: wled, name: bar, host: 192.168.1.52, leds: 80, from: [0.3, 0], to: [3.9, 0]}
  - {type: wled, name: door, host: 192.168.1.53, leds: 40, from: [4.3, 0], to: [4.3, 1.8]}
  - {type: wled, name: window, host: 192.168.1.54, leds: 40, from: [-0.1, 0], to: [-0.1, 1.8]}
  - {type: wiz, name: sofa, host: 192.168.1.55, at: [0.8, 0.6]}
  - {type: lifx, name: desk, host: 192.168.1.56, at: [1.9, 0.6]}
  - {type: wiz, name: corner, host: 192.168.1.57, at: [3.85, 0.6]}
