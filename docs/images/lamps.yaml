# Four lamps in a row, for lamps.png.
effect: auto
strip: {brightness: 1}
lights:
  - {name: lamp 1, type: wiz, host: 192.0.2.1, at: [1, 1]}
  - {name: lamp 2, type: wiz, host: 192.0.2.2, at: [2, 1]}
  - {name: lamp 3, type: wiz, host: 192.0.2.3, at: [3, 1]}
  - {name: lamp 4, type: wiz, host: 192.0.2.4, at: [4, 1]}
