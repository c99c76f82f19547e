# What the pictures of the effects are drawn on.
strip: {brightness: 1, max_current_ma: off, dither: false}
segments:
  - {leds: 60}
  - {width: 16, height: 16}
