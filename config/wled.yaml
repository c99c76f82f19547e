# A WLED controller on the network.
strip: {leds: 150}
latency_ms: 15  # Wi-Fi, and the controller's own wire to the strip
outputs:
  - {type: ddp, host: wled-xxxxxx.local}  # put in your controller's own name, or its address
