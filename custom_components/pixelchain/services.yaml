set_pixels:
  target: &light
    entity:
      integration: pixelchain
      domain: light
  fields:
    colors:
      required: true
      example: '["red", "#00ff80", [0, 0, 255], 2700]'
      selector:
        object:
    start: &start
      default: 0
      selector:
        number:
          min: 0
          max: 4095
          mode: box
    count: &count
      selector:
        number:
          min: 1
          max: 4096
          mode: box
    transition: &transition
      selector:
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
      selector:
        object:
    start: *start
    count: *count
    transition: *transition

save_pattern:
  target: *light
  fields: &pattern_fields
    name:
      required: true
      example: Candy cane
      selector:
        text:
    transition: *transition

delete_pattern:
  target: *light
  fields: *pattern_fields
