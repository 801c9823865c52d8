// Building elements. Text goes in as text: markup is set only from the kernel's printers, which escape every name.

function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key === "role" || key.startsWith("aria-")) element.setAttribute(key, value);
    else element[key] = value;
  }
  element.append(...children);
  return element;
}

const part = (name, ...children) => h("div", { className: `sigma-${name}` }, ...children);

/** `once` is for a button whose double click must count as one. */
function button(text, press, { once, ...more } = {}) {
  const onclick = (event) => void (once && event.detail > 1 ? null : press());
  const onmousedown = (event) => void (once && event.detail > 1 && event.preventDefault());
  return h("button", { type: "button", onclick, onmousedown, ...more }, text);
}

/** Calls `draw` only when `key` differs from the last time, so that focus and scrolling survive a tick. */
function whenChanged() {
  let last;
  return (key, draw) => {
    const text = JSON.stringify(key);
    if (text !== last) draw();
    last = text;
  };
}

/** Jupyter gets the keys with Ctrl, and Shift-Enter; from a text box only Ctrl-S. */
function isForJupyter({ target, key, ctrlKey, metaKey, shiftKey }) {
  const isTyping = target.matches("input:not([type='checkbox']), textarea, [contenteditable]");
  return ctrlKey || metaKey ? !isTyping || key === "s" : !isTyping && shiftKey && key === "Enter";
}

/**
 * Keep Jupyter from taking the keys that are typed inside `root()` for its own shortcuts, and let Escape go back to
 * the cell. Gives the function that ends this.
 */
function keepKeys(root) {
  const hold = (event) => isForJupyter(event) || event.stopPropagation();
  // Notebook 7 looks for shortcuts before a key reaches its target, so this must come earlier still.
  function onKey(event) {
    if (!root()?.contains(event.target)) return;
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !isForJupyter(event));
    root().addEventListener("keydown", hold);
    if (event.key === "Escape" && !event.isComposing) root().closest(".jp-Cell")?.focus({ preventScroll: true });
  }
  window.addEventListener("keydown", onKey, true);
  return () => window.removeEventListener("keydown", onKey, true);
}
