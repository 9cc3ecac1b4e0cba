blueprint:
  name: PixelChain staircase
  description: >-
    Light runs along the stairs from the end where someone enters, and stays on while either sensor
    sees motion. Then darkness follows them. With a segment for each step, the steps light one by one.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    light:
      name: Light
      selector:
        entity:
          filter:
            integration: pixelchain
            domain: light
    first_sensor:
      name: Sensor at the first pixel
      description: The motion sensor at the end where the light's pixels begin.
      selector: &sensor
        entity:
          filter:
            domain: [binary_sensor, input_boolean]
    last_sensor:
      name: Sensor at the last pixel
      description: The motion sensor at the other end.
      selector: *sensor
    stay_on:
      name: Time to stay on
      description: It counts from when neither sensor sees motion.
      default: 30
      selector:
        number:
          min: 0
          max: 3600
          mode: box
          unit_of_measurement: seconds
    wipe_time:
      name: Time for the light to run
      description: Darkness takes twice as long.
      default: 2
      selector:
        number:
          min: 0
          max: 30
          step: 0.1
          mode: box
          unit_of_measurement: seconds
    darkness:
      name: Only when it is dark
      description: >-
        Optional conditions, such as that the sun has set or that a light sensor is below 20 lx.
        They are not checked while the stairs are lit.
      default: []
      selector:
        condition:

mode: restart
variables:
  light: !input light
  first_sensor: !input first_sensor
  last_sensor: !input last_sensor
  wipe_time: !input wipe_time
triggers:
  - trigger: state
    id: first
    entity_id: !input first_sensor
    to: "on"
  - trigger: state
    id: last
    entity_id: !input last_sensor
    to: "on"
conditions:
  - or:
      # A light sensor sees the stairs' own light, also while that is running out.
      - "{{ is_state(light, 'on') or this.attributes.current > 0 }}"
      - and: !input darkness
actions:
  - action: pixelchain.wipe
    target:
      entity_id: !input light
    data:
      state: "on"
      reverse: "{{ trigger.id == 'last' }}"
      transition: !input wipe_time
  - wait_template: "{{ not is_state(first_sensor, 'on') and not is_state(last_sensor, 'on') }}"
  - delay:
      seconds: !input stay_on
  # Towards the sensor that saw someone last.
  - action: pixelchain.wipe
    target:
      entity_id: !input light
    data:
      state: "off"
      reverse: "{{ trigger.id == 'first' }}"
      transition: "{{ 2 * wipe_time }}"
  # The time that a light sensor needs to report the dark.
  - delay:
      seconds: "{{ 2 * wipe_time + 10 }}"
