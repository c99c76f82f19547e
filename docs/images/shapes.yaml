# What the picture of the shapes is drawn on.
strip: {brightness: 1, max_current_ma: off, dither: false}
segments:
  - {leds: 60}
  - {width: 16, height: 16, serpentine: true}
  - {ring: true, leds: 24}
  - {map: star.json}
