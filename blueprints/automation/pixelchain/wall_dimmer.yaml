blueprint:
  name: PixelChain wall dimmer
  description: >-
    Hold a button of any remote to dim smoothly, and let go to stop. Dimming down never switches
    the light off. For each box, add the trigger that your remote offers for it. A trigger must not
    hold a template.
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
    brighten:
      name: Brighten
      description: The upper button is held.
      selector:
        trigger:
    darken:
      name: Darken
      description: The lower button is held.
      selector:
        trigger:
    release:
      name: Stop
      description: A button is let go. Add a trigger for each button if the remote tells them apart.
      selector:
        trigger:
    switch_on:
      name: Turn on
      description: Optional. The upper button is pressed briefly.
      default: []
      selector:
        trigger:
    switch_off:
      name: Turn off
      description: Optional. The lower button is pressed briefly.
      default: []
      selector:
        trigger:
    afterwards:
      name: After dimming
      description: Optional actions for when a button is let go, such as telling Adaptive Lighting.
      default: []
      selector:
        action:

# A release must not overtake its hold.
mode: queued
max: 25
variables:
  boxes:
    - [up, !input brighten]
    - [down, !input darken]
    - [stop, !input release]
    - [turn_on, !input switch_on]
    - [turn_off, !input switch_off]
  # A blueprint cannot give ids to the user's triggers, so a trigger's number says which box it is in.
  wanted: >-
    {% set all = namespace(meanings=[]) %}
    {% for meaning, triggers in boxes %}
      {% set all.meanings = all.meanings + [meaning] * (1 if triggers is mapping else triggers | count) %}
    {% endfor %}
    {{ all.meanings[trigger.idx | int] if trigger.idx is defined else 'stop' }}
triggers:
  - triggers: !input brighten
  - triggers: !input darken
  - triggers: !input release
  - triggers: !input switch_on
  - triggers: !input switch_off
actions:
  - if: "{{ wanted in ['turn_on', 'turn_off'] }}"
    then:
      - action: "light.{{ wanted }}"
        target:
          entity_id: !input lights
    else:
      - action: pixelchain.dim
        target:
          entity_id: !input lights
        data:
          direction: "{{ wanted }}"
      - if: "{{ wanted == 'stop' }}"
        then: !input afterwards
