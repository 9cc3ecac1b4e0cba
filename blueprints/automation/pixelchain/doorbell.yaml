blueprint:
  name: PixelChain doorbell
  description: >-
    The lights blink when someone rings, whether they are on or off, and then go back to exactly
    what they showed. Their state does not change.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    doorbell:
      name: Doorbell
      description: An event entity, a button, or a binary sensor that turns on when someone rings.
      selector:
        entity:
          filter:
            domain: [event, binary_sensor, input_button]
    lights:
      name: Lights
      selector:
        entity:
          multiple: true
          filter:
            integration: pixelchain
            domain: light
    color:
      name: Colour
      default: [0, 0, 255]
      selector:
        color_rgb:
    effect:
      name: Effect
      description: An effect, a preset or a pattern from the lights' effect list.
      default: Blink
      selector:
        text:
    brightness:
      name: Brightness
      default: 100
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    duration:
      name: Duration
      default: 5
      selector:
        number:
          min: 1
          max: 600
          mode: box
          unit_of_measurement: seconds

mode: queued
max_exceeded: silent
variables:
  brightness: !input brightness
triggers:
  # An event entity that comes back reports its last ring again.
  - trigger: state
    entity_id: !input doorbell
    not_from: unavailable
    not_to: ["off", unavailable, unknown]
conditions:
  - "{{ trigger.from_state is not none and trigger.to_state is not none }}"
actions:
  - action: pixelchain.notify
    target:
      entity_id: !input lights
    data:
      effect: !input effect
      color: !input color
      brightness: "{{ (brightness * 255 / 100) | round }}"
      duration: !input duration
