# The usual flexible panel of 16 by 16 LEDs, whose rows run back and forth. See docs/shapes.md.
segments:
  - {width: 16, height: 16, serpentine: true}
