// The catalogue: a search box over a list of identities. Only `math`, from the kernel's printer, is set as markup.

function made(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function render({ model, el }) {
  const search = made("input", { type: "search", placeholder: "fierz, misprint, S[a,b,c], SB[_,_,_] …" });
  search.setAttribute("aria-label", "Search the catalogue");
  search.value = model.get("query");
  search.oninput = () => {
    model.set("query", search.value);
    model.save_changes();
  };
  const status = made("small", { role: "status" });
  const list = made("div", { className: "sigma-entries" });

  async function take({ id, cell }, row) {
    if (await insertCellBelow(el, cell)) status.textContent = `${id} is in a new cell below.`;
    else if (await copyText(cell)) status.textContent = `${id} is copied: paste it into a cell.`;
    else if (!row.querySelector("pre")) row.append(made("pre", {}, cell));
  }

  function rowOf(entry) {
    const button = made("button", { type: "button", title: `Put ${entry.id} into a new cell` }, "Use");
    button.setAttribute("aria-label", `Use ${entry.id}`);
    const formula = made("div", { innerHTML: entry.math });
    if (entry.misprint) formula.append(made("small", {}, `Corrected. ${entry.misprint}`));
    const row = made("div", { className: "sigma-entry" }, button, made("span", {}, entry.id), formula);
    button.onclick = () => take(entry, row);
    return row;
  }

  function draw() {
    const rows = model.get("rows");
    list.replaceChildren(...rows.map(rowOf));
    list.scrollTop = 0;
    status.textContent = rows.length === 1 ? "1 identity" : `${rows.length || "No"} identities`;
  }

  const footer = made("small", {}, `From ${model.get("credit")}. Brackets, 𝒜 and 𝒮 carry no 1/n!.`);
  el.classList.add("sigma-catalogue", "mathjax_ignore", "tex2jax_ignore");
  el.append(made("div", { className: "sigma-search" }, search, status), list, footer);
  model.on("change:rows", draw);
  draw();
  return () => model.off("change:rows", draw);
}

export default { render };
