// Reaching the notebook from a widget's element. JupyterLab and Notebook 7 give a widget no interface to its
// cell, so this goes through the cell's CodeMirror editor. Each function reports where that is not possible.

function editorIn(cell) {
  const content = cell?.querySelector(".jp-Cell-inputWrapper .cm-content");
  // CodeMirror renamed cmView to cmTile in 6.39.
  const editor = content?.cmTile?.root?.view ?? content?.cmView?.rootView?.view;
  return editor && !editor.state.readOnly ? editor : null;
}

/** The text of the cell that shows `element`, or null. */
function cellSource(element) {
  return editorIn(element.closest(".jp-CodeCell"))?.state.doc.toString() ?? null;
}

/** Change the cell's text, unless it is no longer `before`. Only what differs is replaced, so the cursor stays. */
function replaceCellSource(element, before, after) {
  if (cellSource(element) !== before) return false;
  const shorter = Math.min(before.length, after.length);
  let from = 0;
  let tail = 0;
  while (from < shorter && before[from] === after[from]) from++;
  while (tail < shorter - from && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const changes = { from, to: before.length - tail, insert: after.slice(from, after.length - tail) };
  if (before !== after) editorIn(element.closest(".jp-CodeCell")).dispatch({ changes });
  return true;
}

async function eventually(find) {
  for (let tries = 0; tries < 100; tries++) {
    const found = find();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  return null;
}

/** Put `text` into a new cell under the one that shows `element`, ready to be run. Resolves to whether it could. */
async function insertCellBelow(element, text) {
  const cell = element.closest(".jp-CodeCell");
  const notebook = cell?.closest(".jp-Notebook");
  if (!notebook || !editorIn(cell)) return false;
  const known = new Set(notebook.querySelectorAll(".jp-Cell"));
  cell.focus({ preventScroll: true });
  if (!(await eventually(() => cell.matches(".jp-mod-active") && notebook.matches(".jp-mod-commandMode")))) return false;
  // B is Jupyter's shortcut for "insert cell below".
  cell.dispatchEvent(new KeyboardEvent("keydown", { key: "b", code: "KeyB", keyCode: 66, bubbles: true }));
  const editor = await eventually(() => {
    const active = notebook.querySelector(".jp-Cell.jp-mod-active");
    return !known.has(active) && editorIn(active);
  });
  if (!editor || editor.state.doc.length) return false;
  editor.dispatch({ changes: { from: 0, insert: text }, selection: { anchor: text.length } });
  editor.focus();
  return true;
}

/** Resolves to whether the browser let `text` onto the clipboard. */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
