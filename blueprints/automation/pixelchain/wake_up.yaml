blueprint:
  name: PixelChain wake-up light
  description: >-
    A sunrise that starts from dark and ends in steady daylight. It runs on the board, so it
    finishes even if Home Assistant restarts. Turn the light off to end it.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    lights:
      name: Lights
      selector:
        entity:
          multiple: true
          filter:
            integration: pixelchain
            domain: light
    start_time:
      name: Start of the sunrise
      selector:
        time:
    days:
      name: Days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          mode: list
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}
    minutes:
      name: Length of the sunrise
      default: 30
      selector:
        number:
          min: 3
          max: 60
          step: 3
          unit_of_measurement: minutes
    brightness:
      name: Brightness at the end
      default: 100
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"

variables:
  days: !input days
  minutes: !input minutes
  brightness: !input brightness
triggers:
  - trigger: time
    at: !input start_time
conditions:
  - "{{ ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'][now().weekday()] in days }}"
actions:
  # So that it starts from dark.
  - action: light.turn_off
    target:
      entity_id: !input lights
    data:
      transition: 0
  - action: pixelchain.set_effect
    target:
      entity_id: !input lights
    data:
      effect: Sunrise
      brightness: "{{ (brightness * 255 / 100) | round }}"
  # This changes nothing on the board. It shows Adaptive Lighting that the light is taken.
  - action: light.turn_on
    target:
      entity_id: !input lights
    data:
      effect: Sunrise
  # Last, since choosing an effect ends what is temporary.
  - action: pixelchain.set_effect
    target:
      entity_id: !input lights
    data:
      palette: auto
      # Sunrise takes 36 seconds for each point below 100.
      speed: "{{ (100 - minutes * 60 / 36) | round }}"
      temporary: true
