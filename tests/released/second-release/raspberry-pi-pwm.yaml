# A strip on PWM, for a Pi 4 or older. `install.sh --pwm` copies this to /etc/beatlight/config.yaml.
# After a change: sudo systemctl reload beatlight

strip: {leds: 60, order: GRB, brightness: 0.5, max_current_ma: 2000}
outputs:
  - {type: ws281x, pin: 12}  # header pin 32. GPIO 18 works too, unless the microphone is I2S
