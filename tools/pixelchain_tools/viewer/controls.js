// The relay's state, the board's buttons and switches, and the way to its set-up page.

// The board reads its pins now and then, so even a click must last this long.
const SHORTEST_PRESS_MS = 120;

const relayView = document.getElementById("relay");
const buttonsView = document.getElementById("buttons");
const setUpView = document.getElementById("set-up");
let layout;
let send;

function makeButton({ name, pin, kind }) {
  const element = document.createElement("button");
  element.textContent = name;
  element.title = `A ${kind} on GPIO ${pin}`;
  if (kind === "switch") {
    element.onclick = () => send({ pin, pressed: element.ariaPressed !== "true" });
    return element;
  }
  let down = false;
  let steps = Promise.resolve();
  const set = (pressed) => {
    if (pressed === down) return;
    down = pressed;
    steps = steps.then(() => {
      send({ pin, pressed });
      return new Promise((done) => setTimeout(done, SHORTEST_PRESS_MS));
    });
  };
  element.onpointerdown = ({ button }) => void (button === 0 && set(true));
  element.onkeydown = ({ key }) => void ((key === " " || key === "Enter") && set(true));
  for (const event of ["pointerup", "pointerleave", "pointercancel", "keyup", "blur"]) {
    element.addEventListener(event, () => set(false));
  }
  return element;
}

function showSetUp(setUp) {
  setUpView.hidden = !setUp;
  if (!setUp) return;
  const networks = Object.entries(setUp.networks).map(([name, key]) => `“${name}” with the password “${key}”`);
  setUpView.querySelector("a").href = setUp.url;
  setUpView.querySelector("span").textContent = networks.join(", or ");
}

export function showControls({ relay, buttons, set_up: setUp }, sendRequest) {
  send = sendRequest;
  showSetUp(setUp);
  relayView.hidden = !relay;
  relayView.textContent = relay && `Relay on GPIO ${relay.pin}: ${relay.closed ? "on" : "off"}`;
  relayView.classList.toggle("closed", Boolean(relay?.closed));
  // Making the buttons anew would end a press.
  const wanted = JSON.stringify(buttons.map(({ name, pin, kind }) => [name, pin, kind]));
  if (wanted !== layout) buttonsView.replaceChildren(...buttons.map(makeButton));
  layout = wanted;
  buttons.forEach(({ pressed }, index) => (buttonsView.children[index].ariaPressed = pressed));
}
