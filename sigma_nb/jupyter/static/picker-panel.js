// One level of the picker: the selection or a step's result, with its terms, their sum and the box for the next step.

const PLACEHOLDER = "Next step, such as **SB[e,f,g] or //. Rule1 or Tr[%]";

/** The cause of an error wraps between words. The line that it quotes must not wrap, or the caret would miss. */
function errorLines(text) {
  const [cause, ...excerpt] = text.split("\n");
  return [h("div", {}, cause), ...(excerpt.length ? [part("excerpt", excerpt.join("\n"))] : [])];
}

/** `above` is the panel that this one's step was typed in. */
function panel(level, above, send) {
  const status = h("div", { className: "sigma-status", role: "status" });
  const act = (action, details) => {
    status.replaceChildren();
    send({ action, level, ...details });
  };
  const [bar, list] = [toolbar(act), termList(act)];
  const step = h("code");
  const keep = button("Keep", () => act("keep"), { once: true, title: "Write the steps up to here into a new cell" });
  const remove = () => {
    above.box.focus();
    act("drop");
  };
  const drop = button("×", remove, { once: true, "aria-label": "Remove this step", title: "Remove this step" });
  const remarks = part("remarks");
  const sum = h("div", { className: "sigma-sum", "aria-live": "polite" });
  const box = h("input", { type: "text", placeholder: PLACEHOLDER, spellcheck: false, "aria-label": "Next step" });
  const apply = () => act("step", { text: box.value });
  box.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && !event.repeat && apply());
  const copy = (text, form) => button(text, () => act("copy", { form }), { once: true });
  const meter = h("progress", { "aria-label": "Progress" });
  const doing = part("quiet");
  const stop = () => {
    box.focus();
    act("stop");
  };
  const working = part("working", meter, doing, button("Stop", stop));
  const problem = h("div", { className: "sigma-problem", role: "alert" });
  const buttons = [button("Apply", apply, { once: true }), copy("Copy InputForm", "input"), copy("Copy LaTeX", "latex")];
  const heading = level ? [part("bar", step, keep, drop), remarks] : [];
  const label = level ? `Step ${level}` : "Selection";
  const element = h("div", { className: "sigma-panel", role: "group", "aria-label": label }, ...heading);
  element.append(bar.element, list.element, sum, part("bar", box, ...buttons), working, problem, status);
  const [sumChanged, problemChanged, nextChanged] = [whenChanged(), whenChanged(), whenChanged()];

  function update(view) {
    const { stage, result, notes = [], warnings = [], outdated, step: text } = view.levels[level];
    bar.element.hidden = !stage || stage.count < 2;
    list.element.hidden = !stage;
    if (stage) [bar, list].forEach((piece) => piece.update(stage));
    step.textContent = text ?? "";
    remarks.replaceChildren(...notes.map((note) => part("quiet", `Note: ${note}`)));
    remarks.append(...warnings.map((warning) => part("warning", `Warning: ${warning}`)));
    if (outdated) remarks.append(part("warning", `${outdated} Apply it again.`));
    const markup = stage?.sum || result;
    const name = level ? (stage?.sum ? "Ticked:" : "Result:") : view.name ? `${view.name} =` : "Ticked:";
    sumChanged([markup, name], () => {
      if (!markup) return sum.replaceChildren(part("quiet", "Nothing is ticked. Click a term, or shift-click a range; or use the arrows and Space."));
      sum.replaceChildren(part("name", name), h("div", { className: "sigma-math", innerHTML: markup }));
    });
    // After a reload or another run of the cell, the box is new and the step is not.
    const next = view.levels[level + 1]?.typed ?? "";
    nextChanged(next, () => (box.value ||= next));
    const error = view.problem?.[0] === level ? view.problem[1] : "";
    problemChanged(error, () => problem.replaceChildren(...(error ? errorLines(error) : [])));
    working.hidden = view.working?.level !== level;
    doing.textContent = view.working?.label ?? "";
    if (view.working?.total > 1) meter.value = view.working.done / view.working.total;
    else meter.removeAttribute("value");
  }
  return { element, update, status, box };
}
