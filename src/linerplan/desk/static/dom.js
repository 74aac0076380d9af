// Building the page. Text only ever goes in as text nodes, so a user's words are never markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Replace what an element holds. Lists are flattened, and false and null are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(9).filter((child) => child !== false && child != null));
  return element;
}

export const h = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, more = {}) =>
  h("button", { type: "button", onclick, ...more }, text);

/** Give a select its choices, each a [value, text], keeping its value if that is still one. */
export function offer(select, choices, value = select.value) {
  fill(
    select,
    choices.map(([key, text]) => h("option", { value: key }, text)),
  );
  if (choices.some(([key]) => String(key) === String(value))) select.value = value;
  return select;
}

export const whole = (number) => (Math.round(number) || 0).toLocaleString("en-US");
export const signed = (number) => (Math.round(number) > 0 ? "+" : "") + whole(number);
export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
export const words = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

let fading;

export const dismissToast = () => fill(document.getElementById("toast"));

export function toast(text, isError = false) {
  const box = document.getElementById("toast");
  fill(
    box,
    h(
      "p",
      { class: isError && "error" },
      text,
      button("×", dismissToast, { "aria-label": "Dismiss" }),
    ),
  );
  clearTimeout(fading);
  fading = setTimeout(dismissToast, isError ? 20000 : 5000);
}

/** A row of tabs that is one stop for the Tab key; the arrows move along it. */
export function tabs(label, items, current, choose) {
  const list = h("div", { class: "tabs", role: "tablist", "aria-label": label });
  const step = (event, at) => {
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const tab = list.children[(to + items.length) % items.length];
    tab.focus();
    tab.click();
  };
  const tab = (content, at) =>
    button(content, () => choose(at), {
      role: "tab",
      "aria-selected": String(at === current),
      tabindex: at === current ? 0 : -1,
      onkeydown: (event) => step(event, at),
    });
  return fill(list, items.map(tab));
}

/** Redraw a part of the page. If the focus was in it, it goes to the first match of `selector`. */
export function refill(element, selector, ...children) {
  const hadFocus = element.contains(document.activeElement);
  fill(element, children);
  if (hadFocus) element.querySelector(selector)?.focus();
}
