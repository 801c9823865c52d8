// One page of terms with their boxes, and the bar above it.

const number = (n) => n.toLocaleString("en");
const terms = (n) => `${number(n)} term${n === 1 ? "" : "s"}`;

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
  const turnTo = (wanted) => {
    page.value = Math.max(1, Math.min(Math.round(wanted || 1), page.max));
    act("page", { page: page.valueAsNumber - 1 });
  };
  page.onchange = () => turnTo(page.valueAsNumber);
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
  let [page, pages] = [0, 1];

  function box(label, onclick) {
    const input = h("input", { type: "checkbox", tabIndex: -1, "aria-label": label });
    input.onfocus = () => boxes.forEach((other) => (other.tabIndex = other === input ? 0 : -1));
    input.onclick = (event) => void onclick(input.checked, event.shiftKey);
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
    if (here < 0 || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter" && !event.shiftKey) event.target.click();
    if (!turn && !(event.key in moves)) return;
    event.preventDefault();
    if (turn) return void act("page", { page: (page = Math.max(0, Math.min(page + turn, pages - 1))) });
    const target = boxes[Math.max(0, Math.min(here + moves[event.key], boxes.length - 1))];
    target.focus();
    if (event.shiftKey && "place" in target) {
      anchor = event.target.place ?? anchor;
      tick(target.place, true, true);
    }
  };

  function update(stage) {
    ({ page, pages } = stage);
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
