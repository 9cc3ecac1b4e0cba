blueprint:
  name: PixelChain status mark
  description: >-
    A few pixels keep a colour of their own while something needs attention, such as an open window,
    whether the light is on or off. Make one automation for each mark.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    watched:
      name: What to watch
      description: The mark shows while any of these is in one of the states below.
      selector:
        entity:
          multiple: true
    light:
      name: Light
      selector:
        entity:
          filter:
            integration: pixelchain
            domain: light
    marked_states:
      name: States that show the mark
      default: ["on", open, opening, closing, unlocked]
      selector:
        text:
          multiple: true
    start:
      name: First pixel
      description: Pixels count from 0.
      default: 0
      selector:
        number:
          min: 0
          max: 4095
          mode: box
    count:
      name: Number of pixels
      default: 1
      selector:
        number:
          min: 1
          max: 4096
          mode: box
    color:
      name: Colour
      default: [255, 0, 0]
      selector:
        color_rgb:
    blink:
      name: Blink
      default: false
      selector:
        boolean:
    parts:
      name: Parts of a joined light
      description: >-
        Only for a light that is joined across several controllers. A part that is listed here
        catches up when its controller comes back.
      default: []
      selector:
        entity:
          multiple: true
          filter:
            integration: pixelchain
            domain: light

mode: queued
max_exceeded: silent
variables:
  light: !input light
  watched: !input watched
  marked_states: !input marked_states
  # The code outlasts edits, so a mark is found again after the automation is renamed.
  owner: "code {{ (this.attributes.get('id', this.entity_id) | md5)[:8] }}"
  mark: >-
    {{ (this.attributes.get('friendly_name', 'Status').split() | join(' '))[:29] | trim }}
    ({{ owner[-8:] }})
triggers:
  - trigger: state
    entity_id: !input watched
    to: null
  # What changed while either side was away.
  - trigger: homeassistant
    event: start
  - trigger: state
    entity_id: !input light
    not_from: ["on", "off"]
    to: ["on", "off"]
  # A joined light stays available meanwhile, and needs a moment to take its part back.
  - trigger: state
    entity_id: !input parts
    not_from: ["on", "off"]
    to: ["on", "off"]
    id: part
  # The automation was saved.
  - trigger: event
    event_type: automation_reloaded
actions:
  - if: "{{ trigger.id is defined and trigger.id == 'part' }}"
    then:
      - delay: 1
  # These are read here, since a run may have waited its turn.
  - condition: "{{ has_value(light) }}"
  - variables:
      entities: "{{ [watched] | flatten }}"
      wanted: "{{ entities | select('is_state', marked_states) | list | count > 0 }}"
  # While nothing can be heard of a window, it has not been closed.
  - condition: "{{ wanted or entities | select('has_value') | list | count > 0 }}"
  - repeat:
      for_each: >-
        {{ (state_attr(light, 'marks') or []) | map(attribute='name')
           | select('contains', owner[-8:]) | reject('eq', mark) | list }}
      sequence:
        - action: pixelchain.unmark
          target:
            entity_id: !input light
          data:
            name: "{{ repeat.item }}"
  - if: "{{ wanted }}"
    then:
      - action: pixelchain.mark
        target:
          entity_id: !input light
        data:
          name: "{{ mark }}"
          start: !input start
          count: !input count
          color: !input color
          blink: !input blink
    else:
      - action: pixelchain.unmark
        target:
          entity_id: !input light
        data:
          name: "{{ mark }}"
