// The catalogue: a search box over a list of identities.

function render({ model, el, watch }) {
  const kernel = watch();
  const placeholder = "fierz, misprint, S[a,b,c], SB[_,_,_] …";
  const search = h("input", { type: "search", placeholder, value: model.get("query"), "aria-label": "Search the catalogue" });
  search.addEventListener("input", () => {
    model.set("query", search.value);
    model.save_changes();
    kernel.ask();
  });
  const status = h("small", { role: "status" });
  const list = part("entries");

  async function take({ id, cell }, row) {
    if (await insertCellBelow(el, cell)) status.textContent = `${id} is in a new cell below.`;
    else if (await copyText(cell)) status.textContent = `${id} is copied: paste it into a cell.`;
    else if (!row.querySelector("pre")) row.append(h("pre", {}, cell));
  }

  function rowOf(entry) {
    const names = { title: `Put ${entry.id} into a new cell`, "aria-label": `Use ${entry.id}` };
    const use = button("Use", () => take(entry, row), { once: true, ...names });
    const formula = h("div", { innerHTML: entry.math });
    if (entry.misprint) formula.append(h("small", {}, `Corrected. ${entry.misprint}`));
    const row = part("entry", use, h("span", {}, entry.id), formula);
    return row;
  }

  function draw() {
    const rows = model.get("rows");
    list.replaceChildren(...rows.map(rowOf));
    list.scrollTop = 0;
    status.textContent = rows.length === 1 ? "1 identity" : `${rows.length || "No"} identities`;
  }

  const footer = h("small", {}, `From ${model.get("credit")}. Brackets, 𝒜 and 𝒮 carry no 1/n!.`);
  el.classList.add("sigma-catalogue", "mathjax_ignore", "tex2jax_ignore");
  el.append(kernel.element, part("search", search, status), list, footer);
  const releaseKeys = keepKeys(() => el);
  model.on("change:rows", draw);
  draw();
  return () => {
    model.off("change:rows", draw);
    releaseKeys();
    kernel.stop();
  };
}

export default () => liveWidget(render);
