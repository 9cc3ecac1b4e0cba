// Shows one of the page's forms at a time. Whatever a board or a network is called stays text.

// An error whose message says what to do.
export class Advice extends Error {}

export function show(id, values = {}) {
  const form = document.getElementById(id);
  for (const element of form.querySelectorAll("[data-text]")) {
    element.textContent = values[element.dataset.text] ?? "";
  }
  for (const element of form.querySelectorAll("[data-if]")) element.hidden = !values[element.dataset.if];
  for (const each of document.forms) each.hidden = each !== form;
  // The heading, so that a screen reader says it and Enter never erases by itself.
  const heading = form.querySelector("h2");
  heading.tabIndex = -1;
  heading.focus();
  return form;
}

// Resolves to the form's fields, and the value of the button as `choice`.
export function ask(id, values) {
  const form = show(id, values);
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      // Enter in a box submits with the first button, even if that is hidden.
      if (event.submitter?.closest("[hidden]")) return;
      resolve({ ...Object.fromEntries(new FormData(form)), choice: event.submitter?.value });
    };
  });
}

// Returns a function that takes the share that is done.
export function busy(title, detail = "Keep the board plugged in, and this tab in front.") {
  const bar = show("busy", { title, detail }).querySelector("progress");
  bar.removeAttribute("value");
  return (share) => {
    bar.value = share;
  };
}
