# Three strips of 50 LEDs, wired in a zigzag down and up a pole, and a ring of 24 at the top.
strip: {leds: 174, max_current_ma: 3000}
segments:
  - {leds: 50}
  - {leds: 50, reverse: true}
  - {leds: 50}
  - {leds: 24, effect: pulse}
