// Draws the picker's `view` and sends actions back. Markup is set only from the kernel's printers, which escape
// every name; all other text goes in as text.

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
const button = (text, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, text);
const number = (n) => n.toLocaleString("en");
const terms = (n) => `${number(n)} term${n === 1 ? "" : "s"}`;

/** Calls `draw` only when `key` differs from the last time, so that focus and scrolling survive a tick. */
function whenChanged() {
  let last;
  return (key, draw) => {
    const text = JSON.stringify(key);
    if (text !== last) draw();
    last = text;
  };
}

const FILTERS = {
  rank: ["Filter by rank", "Any rank", (choice) => choice],
  index: ["Filter by an index on a matrix or tensor", "Any index", (choice) => `Carrying ${choice}`],
  tensor: ["Filter by tensor", "Any tensor", (choice) => `With ${choice}`],
};

function toolbar(act) {
  const bulk = ["All", "None", "Invert"].map((text) => button(text, () => act(text.toLowerCase())));
  const menus = Object.entries(FILTERS).map(([kind, [label]]) => {
    const onchange = ({ target }) => act("filter", { filters: { [kind]: target.value } });
    return h("select", { name: kind, title: label, "aria-label": label, onchange });
  });
  const page = h("input", { type: "number", min: 1, "aria-label": "Page" });
  const turnTo = (wanted) => act("page", { page: Math.round(Number(wanted) || 1) - 1 });
  page.onchange = () => turnTo(page.value);
  const back = button("‹", () => turnTo(page.valueAsNumber - 1), { "aria-label": "Previous page" });
  const next = button("›", () => turnTo(page.valueAsNumber + 1), { "aria-label": "Next page" });
  const pages = h("span");
  const pager = part("pager", back, page, pages, next);
  const count = part("quiet");
  const choicesChanged = whenChanged();
  const pageChanged = whenChanged();

  function update(stage) {
    choicesChanged(stage.choices, () => {
      for (const menu of menus) {
        const [, any, worded] = FILTERS[menu.name];
        const choices = stage.choices[menu.name];
        menu.replaceChildren(new Option(any, ""), ...choices.map((choice) => new Option(worded(choice), choice)));
        menu.hidden = choices.length < (menu.name === "rank" ? 2 : 1);
      }
    });
    for (const menu of menus) menu.value = stage.filters[menu.name];
    pager.hidden = stage.pages < 2;
    page.max = stage.pages;
    pageChanged(stage.page, () => (page.value = stage.page + 1));
    pages.textContent = `of ${number(stage.pages)}`;
    const shown = stage.passing < stage.count ? `, ${number(stage.passing)} shown` : "";
    count.textContent = `${number(stage.ticked)} of ${number(stage.count)} ticked${shown}`;
  }
  return { element: part("bar", ...bulk, ...menus, count, pager), update };
}

function termList(act) {
  const element = part("list");
  const rowsChanged = whenChanged();
  let boxes = []; // in reading order; those of terms have a place
  let anchor = null;
  let page = 0;

  function box(label, onclick) {
    const input = h("input", { type: "checkbox", tabIndex: -1, "aria-label": label });
    input.onfocus = () => boxes.forEach((other) => (other.tabIndex = other === input ? 0 : -1));
    input.onclick = (event) => onclick(input.checked, event.shiftKey);
    boxes.push(input);
    return input;
  }

  function tick(place, on, extend) {
    act("tick", { first: extend ? (anchor ?? place) : place, last: place, on });
    anchor = place;
  }

  function row({ place, sign, math, label }) {
    const input = box(`Term ${place + 1}: ${label}`, (on, shifted) => tick(place, on, shifted));
    input.place = place;
    const formula = h("span", { className: "sigma-math", innerHTML: math, "aria-hidden": true });
    const position = h("span", { className: "sigma-position" }, String(place + 1));
    // Firefox does not pass a shift-click from a label on to its box.
    const onclick = (event) => {
      if (event.target === input) return;
      event.preventDefault();
      input.focus({ preventScroll: true });
      tick(place, (input.checked = !input.checked), event.shiftKey);
    };
    const signed = h("span", { className: "sigma-sign" }, sign);
    return h("label", { className: "sigma-term", title: label, onclick }, input, position, signed, formula);
  }

  function group({ title, first, last, count, rows }) {
    const input = box(`${title}: all ${terms(count)}`, (on) => act("tick", { first, last, on }));
    const size = h("span", { className: "sigma-quiet" }, terms(count));
    const grid = part("grid", ...rows.map(row));
    const heading = h("label", { className: "sigma-rank" }, input, title, size);
    return h("div", { role: "group", "aria-label": title }, heading, grid);
  }

  element.onkeydown = (event) => {
    const here = boxes.indexOf(event.target);
    const moves = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Home: -here, End: boxes.length };
    const turn = { PageDown: 1, PageUp: -1 }[event.key];
    if (here < 0 || event.ctrlKey || event.metaKey || event.altKey || !(turn || event.key in moves)) return;
    event.preventDefault();
    if (turn) return act("page", { page: page + turn });
    const target = boxes[Math.max(0, Math.min(here + moves[event.key], boxes.length - 1))];
    target.focus();
    if (event.shiftKey && "place" in target) {
      anchor = event.target.place ?? anchor;
      tick(target.place, true, true);
    }
  };

  function update(stage) {
    page = stage.page;
    rowsChanged(stage.groups.map(({ ticked, ...rest }) => rest), () => {
      const hadFocus = element.contains(document.activeElement);
      const widths = stage.groups.flatMap(({ rows }) => rows.map(({ width }) => width));
      element.style.setProperty("--sigma-term", `${Math.max(0, ...widths)}`);
      element.style.setProperty("--sigma-digits", `${String(stage.count).length}`);
      boxes = [];
      element.replaceChildren(...stage.groups.map(group));
      if (!boxes.length) return element.append(part("quiet", stage.count ? "No term passes the filters." : "0 has no terms."));
      element.scrollTop = 0;
      boxes[0].tabIndex = 0;
      if (hadFocus) boxes[0].focus();
    });
    const groups = [...stage.groups];
    for (const input of boxes) {
      const whole = "place" in input ? null : groups.shift();
      input.checked = whole ? whole.ticked === whole.count : stage.ticks.includes(input.place);
      input.indeterminate = Boolean(whole?.ticked) && !input.checked;
    }
  }
  return { element, update };
}

function panel(level, send) {
  const status = h("div", { className: "sigma-status", role: "status" });
  const act = (action, details) => {
    status.replaceChildren();
    send({ action, level, ...details });
  };
  const [bar, list] = [toolbar(act), termList(act)];
  const step = h("code");
  const keep = button("Keep", () => act("keep"), { title: "Write the steps up to here into a new cell" });
  const drop = button("×", () => act("drop"), { "aria-label": "Remove this step", title: "Remove this step" });
  const remarks = part("remarks");
  const sum = h("div", { className: "sigma-sum", "aria-live": "polite" });
  const placeholder = "Next step, such as **SB[e,f,g] or //. Rule1 or Tr[%]";
  const box = h("input", { type: "text", placeholder, spellcheck: false, "aria-label": "Next step" });
  const apply = () => act("step", { text: box.value });
  box.onkeydown = (event) => event.key === "Enter" && !event.shiftKey && !event.isComposing && apply();
  const copy = (text, form) => button(text, () => act("copy", { form }));
  const meter = h("progress", { "aria-label": "Progress" });
  const doing = part("quiet");
  const working = part("working", meter, doing, button("Stop", () => act("stop")));
  const problem = h("pre", { className: "sigma-problem", role: "alert" });
  const actions = part("bar", box, button("Apply", apply), copy("Copy InputForm", "input"), copy("Copy LaTeX", "latex"));
  const heading = level ? [part("bar", step, keep, drop), remarks] : [];
  const label = level ? `Step ${level}` : "Selection";
  const element = h("div", { className: "sigma-panel", role: "group", "aria-label": label }, ...heading);
  element.append(bar.element, list.element, sum, actions, working, problem, status);
  const sumChanged = whenChanged();

  function update(view) {
    const { stage, result, notes = [], stale, step: text } = view.levels[level];
    bar.element.hidden = !stage || stage.count < 2;
    list.element.hidden = !stage;
    if (stage) [bar, list].forEach((piece) => piece.update(stage));
    step.textContent = text ?? "";
    remarks.replaceChildren(...notes.map((note) => part("quiet", `Note: ${note}`)));
    if (stale) remarks.append(part("warning", "The ticks above have changed since this step. Apply it again."));
    const markup = stage?.sum || result;
    const name = level ? (stage?.sum ? "Ticked:" : "Result:") : view.name ? `${view.name} =` : "Ticked:";
    sumChanged([markup, name], () => {
      if (!markup) return sum.replaceChildren(part("quiet", "Nothing is ticked. Click a term; shift-click for a range."));
      sum.replaceChildren(part("name", name), h("div", { className: "sigma-math", innerHTML: markup }));
    });
    problem.textContent = view.problem?.[0] === level ? view.problem[1] : "";
    working.hidden = view.working?.level !== level;
    doing.textContent = view.working?.label ?? "";
    if (view.working?.total > 1) meter.value = view.working.done / view.working.total;
    else meter.removeAttribute("value");
  }
  return { element, update, status };
}

async function handOver(root, { kind, text }, status) {
  if (kind === "insert" && (await insertCellBelow(root, text))) {
    status.replaceChildren("Written into a new cell below, ready to run.");
  } else if (await copyText(text)) {
    status.replaceChildren(kind === "copy" ? "Copied." : "No cell can be added from here, so the text is copied.");
  } else {
    const area = h("textarea", { value: text, readOnly: true, "aria-label": "Text to copy" });
    status.replaceChildren("The browser keeps the clipboard closed. Copy the text from here:", area);
    area.select();
  }
}

function render({ model, el }) {
  const asker = Math.random(); // one picker may be shown in several places
  const warning = h("div", { className: "sigma-warning", role: "alert" });
  const body = part("panels");
  const unwritten = part("unwritten");
  const className = "sigma-picker mathjax_ignore tex2jax_ignore";
  const root = h("div", { className, role: "group", "aria-label": "Term picker" }, warning, body, unwritten);
  const panels = [];
  const send = (message) => model.send({ ...message, asker, cell: cellSource(root) });

  // Jupyter would take keys for its own shortcuts, and a shift-click for a selection of cells.
  root.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && !(event.shiftKey && event.key === "Enter")) event.stopPropagation();
  };
  root.onmousedown = (event) => {
    if (!event.shiftKey || !event.target.closest(".sigma-list")) return;
    event.stopPropagation();
    event.preventDefault();
  };

  function update() {
    const view = model.get("view");
    while (panels.length > view.levels.length) panels.pop().element.remove();
    while (panels.length < view.levels.length) {
      panels.push(panel(panels.length, send));
      body.append(panels.at(-1).element);
    }
    for (const each of panels) each.update(view);
    warning.textContent = view.warning;
    unwritten.replaceChildren(...(view.unwritten ? [`${view.unwritten[0]} `, h("code", {}, view.unwritten[1])] : []));
  }

  function receive(message) {
    if (message.kind !== "write") {
      if (message.asker === asker && panels[message.level]) handOver(root, message, panels[message.level].status);
    } else if (cellSource(root) !== null && !replaceCellSource(root, message.before, message.after)) {
      send({ action: "write" }); // the cell changed while the kernel was answering
    }
  }

  model.on("change:view", update);
  model.on("msg:custom", receive);
  el.append(root);
  update();
  return () => {
    model.off("change:view", update);
    model.off("msg:custom", receive);
  };
}

export default { render };
