// The light's settings that an effect is tried and saved with. They start as the light has them.

const OFF_BRIGHTNESS = 153; // A light that is off does not tell its own.
const COLOR_OF_MODE = { color_temp: "color_temp_kelvin", rgb: "rgb_color", rgbw: "rgbw_color", rgbww: "rgbww_color" };
const hexOf = (rgb) => `#${rgb.map((each) => each.toString(16).padStart(2, "0")).join("")}`;
const rgbOf = (hex) => hex.match(/\w\w/g).map((each) => parseInt(each, 16));

/** The value of a number entity beside the light, unless that is disabled. */
function numberBeside({ entities, states }, entityId, key) {
  const device = entities[entityId]?.device_id;
  const found = Object.values(entities).find(
    (each) => each.platform === "pixelchain" && each.device_id === device && each.translation_key === key,
  );
  const value = Number(states[found?.entity_id]?.state);
  return Number.isFinite(value) ? value : undefined;
}

export class Settings {
  /** As the controls show them. */
  shown;
  /** As actions take them. One that is not known is undefined, and so stays as the light has it. */
  fields;

  constructor(hass, entityId, whites) {
    const { attributes } = hass.states[entityId];
    const [speed, intensity] = ["speed", "intensity"].map((key) => numberBeside(hass, entityId, key));
    const brightness = attributes.brightness || OFF_BRIGHTNESS;
    const near = whites ? (attributes.color_temp_kelvin ?? 3000) : (attributes.rgb_color ?? [0, 200, 255]);
    this.shown = { speed: speed ?? 50, intensity: intensity ?? 50, brightness, color: whites ? near : hexOf(near) };
    this.fields = { speed, intensity, brightness, color: attributes[COLOR_OF_MODE[attributes.color_mode]] ?? near };
    // A color picker has only the nearest color to a white, which looks different on LEDs.
    if (attributes.color_mode === "color_temp") this.shown.kelvin = attributes.color_temp_kelvin;
  }

  tune(changes) {
    Object.assign(this.shown, changes);
    Object.assign(this.fields, changes);
    if ("color" in changes) delete this.shown.kelvin;
    if (typeof changes.color === "string") this.fields.color = rgbOf(changes.color);
  }
}

/** Make the light show a saved effect as the trial did: on all of its pixels, and equally bright. */
export async function showSaved(hass, entityId, effect, fields) {
  const act = (domain, action, data, target) => hass.callService(domain, action, data, { entity_id: target }, false);
  const { entities, devices } = hass;
  const segments = Object.values(entities)
    .filter(({ platform, entity_id: id }) => platform === "pixelchain" && id.startsWith("light."))
    .filter(({ device_id: device }) => devices[device]?.parent_device_id === entities[entityId].device_id)
    .map(({ entity_id: id }) => id);
  // An effect goes only to a chain's lit parts, and its brightness keeps their proportions.
  await act("light", "turn_on", {}, entityId);
  await act("pixelchain", "set_effect", { effect, palette: "auto", ...fields }, entityId);
  if (segments.length) await act("light", "turn_on", { brightness: fields.brightness }, segments);
}
