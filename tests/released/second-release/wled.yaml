# A WLED controller on the network. It is asked how many LEDs it has.
latency_ms: 15  # Wi-Fi, and the controller's own wire to the strip
idle: release   # with no music, it goes back to its own effect
outputs:
  - {type: wled, host: wled-xxxxxx.local}  # put in your controller's own name, or its address
