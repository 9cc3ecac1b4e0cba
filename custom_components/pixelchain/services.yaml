set_pixels:
  target: &light
    entity:
      integration: pixelchain
      domain: light
  fields:
    colors:
      required: true
      example: '["red", "#00ff80", [0, 0, 255], 2700]'
      selector: &colors
        choose:
          translation_key: colors
          choices:
            typed:
              selector:
                text:
                  multiple: true
            picked:
              selector:
                object:
                  multiple: true
                  label_field: color
                  translation_key: picked_color
                  fields:
                    color:
                      required: true
                      selector:
                        color_rgb:
    start: &start
      default: 0
      example: 10
      selector:
        number:
          min: 0
          max: 4095
          mode: box
    count: &count
      example: 20
      selector:
        number:
          min: 1
          max: 4096
          mode: box
    transition: &transition
      example: 2
      selector: &seconds
        number:
          min: 0
          max: 6553
          step: 0.1
          mode: box
          unit_of_measurement: seconds

set_gradient:
  target: *light
  fields:
    colors:
      required: true
      example: '["orange", "purple"]'
      selector: *colors
    start: *start
    count: *count
    transition: *transition

save_pattern:
  target: *light
  fields:
    name:
      required: true
      example: Candy cane
      selector:
        text:
    transition: *transition

delete_pattern:
  # The editor fills an effect field from the lights of the target. It finds none in a device, area,
  # floor or label if the target's filter names an integration.
  target: &light_with_effects
    entity:
      domain: light
      supported_features:
        - light.LightEntityFeature.EFFECT
  fields:
    name:
      required: true
      example: Candy cane
      selector: &effect
        state:
          attribute: effect
    transition: *transition

set_effect:
  target: *light_with_effects
  fields:
    effect:
      example: Twinkle
      selector: *effect
    palette: &palette
      example: party
      selector:
        select:
          translation_key: palette
          custom_value: true
          mode: dropdown
          options:
            [auto, color, aurora, berry, candle, dawn, fire, forest, ice, lava, ocean, party, pastel,
             rainbow, sky, sunset, twilight]
    speed: &percentage
      example: 70
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    intensity: *percentage
    color: &color
      example: "[0, 80, 255]"
      selector:
        color_rgb:
    brightness: &brightness
      example: 200
      selector:
        number:
          min: 1
          max: 255
    transition: *transition
    temporary:
      default: false
      selector:
        boolean:

get_effect:
  target: *light_with_effects
  fields:
    name: &listed_name
      required: true
      example: Twinkle
      selector: *effect

save_effect:
  target: *light
  fields:
    name: &new_name
      required: true
      example: Night sky
      selector:
        text:
    definition:
      required: true
      example: '{"version": 1, "palette": "ocean", "layers": [{"type": "noise", "paints": "color"}]}'
      selector:
        object:

delete_effect:
  target: *light_with_effects
  fields:
    name: *listed_name

save_palette:
  target: *light
  fields:
    name: *new_name
    colors:
      required: true
      example: '["navy", "#6000c0", 2700]'
      selector: *colors

delete_palette:
  target: *light
  fields:
    name: *new_name

save_preset:
  target: *light_with_effects
  fields:
    name: *new_name
    effect:
      example: Twinkle
      selector: *effect
    palette: *palette
    speed: *percentage
    intensity: *percentage
    color: *color
    brightness: *brightness

delete_preset:
  target: *light_with_effects
  fields:
    name: *listed_name

save_playlist:
  target: *light_with_effects
  fields:
    name: *new_name
    steps:
      required: true
      example: '[{"effect": "Rainbow", "duration": 60}, {"effect": "Twinkle", "duration": 30}]'
      selector:
        object:
    shuffle:
      default: false
      selector:
        boolean:
    repeat:
      default: true
      selector:
        boolean:

delete_playlist:
  target: *light_with_effects
  fields:
    name: *listed_name

notify:
  target: *light_with_effects
  fields:
    effect:
      example: Blink
      selector: *effect
    color: *color
    brightness: *brightness
    duration:
      default: 5
      example: 3
      selector:
        number:
          min: 0
          max: 3600
          step: 0.1
          mode: box
          unit_of_measurement: seconds
    speed: *percentage
    intensity: *percentage

dim:
  target: *light
  fields:
    direction:
      required: true
      example: up
      selector:
        select:
          translation_key: dim_direction
          options: [up, down, stop]

wipe:
  target: *light
  fields:
    state:
      required: true
      default: "on"
      example: "on"
      selector:
        select:
          translation_key: wipe_state
          options: ["on", "off"]
    transition:
      default: 2
      example: 4
      selector: *seconds
    reverse:
      default: false
      example: true
      selector:
        boolean:
    by_pixel:
      default: false
      example: true
      selector:
        boolean:
    color: *color
    brightness: *brightness

show_image:
  target: *light
  fields:
    media:
      example: media-source://media_source/local/heart.png
      selector:
        media:
          accept: ["image/*"]
    source:
      example: camera.front_door
      selector:
        entity:
          filter:
            domain: [camera, image]
    transition:
      example: 1
      selector: *seconds

mark:
  target: *light
  fields:
    name:
      required: true
      example: Kitchen window
      selector:
        text:
    start:
      required: true
      example: 10
      selector:
        number:
          min: 0
          max: 4095
          mode: box
    count:
      default: 1
      selector:
        number:
          min: 1
          max: 4096
          mode: box
    color:
      required: true
      example: "[255, 0, 0]"
      selector:
        color_rgb:
    brightness: *brightness
    blink:
      default: false
      selector:
        boolean:
    duration:
      example: 600
      selector:
        number:
          min: 0
          max: 86400
          step: 0.1
          mode: box
          unit_of_measurement: seconds

unmark:
  target: *light
  fields:
    name:
      example: Kitchen window
      selector:
        text:

show_text:
  target: *light
  fields:
    text:
      required: true
      example: 21.5 °C
      selector:
        text:
    color: *color
    brightness: *brightness
    speed: *percentage
    duration:
      example: 10
      selector:
        number:
          min: 0
          max: 3600
          step: 0.1
          mode: box
          unit_of_measurement: seconds
