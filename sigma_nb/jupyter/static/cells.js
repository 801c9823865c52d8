// Reaching the notebook from a widget's element. Each function reports where that is not possible.

/** The least change that turns one text into the other, so that the cursor stays where it is. */
function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  let from = 0;
  let tail = 0;
  while (from < shorter && before[from] === after[from]) from++;
  while (tail < shorter - from && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from, to: before.length - tail, insert: after.slice(from, after.length - tail) };
}

async function eventually(find) {
  for (let tries = 0; tries < 100; tries++) {
    const found = find();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  return null;
}

/** A cell through its model, which our JupyterLab extension hands over. */
function modelCell(notebook, cell, element) {
  const { sharedModel, outputs } = cell.model;
  const place = () => cell.outputArea.widgets.findIndex((output) => output.node.contains(element));
  return {
    node: cell.node,
    id: sharedModel.getId(),
    isBeside: (id) => notebook.widgets.some((other) => other !== cell && other.model?.sharedModel.getId() === id),
    source: () => (cell.isDisposed || cell.readOnly ? null : sharedModel.getSource()),
    change({ from, to, insert }) {
      // Changes in quick succession would be undone as one.
      sharedModel.undoManager?.stopCapturing();
      sharedModel.updateSource(from, to, insert);
      sharedModel.undoManager?.stopCapturing();
    },
    watch(onChange) {
      const listener = (_, { sourceChange }) => sourceChange && onChange();
      sharedModel.changed.connect(listener);
      return () => sharedModel.changed.disconnect(listener);
    },
    /** Set the output after the widget's own. */
    setNextOutput(data) {
      const next = place() + 1;
      const saved = next > 0 && next < outputs.length ? outputs.get(next).toJSON() : null;
      const differs = Object.keys(data).some((type) => saved?.data?.[type] !== data[type]);
      if (saved?.output_type === "display_data" && differs) outputs.set(next, { ...saved, data });
    },
    /** Show another widget in place of this one. Setting its output alone would leave both. */
    setOwnOutput(data) {
      const [own, all] = [place(), outputs.toJSON()];
      if (own >= 0) outputs.fromJSON(all.map((output, at) => (at === own ? { ...output, data } : output)));
    },
    async insertBelow(source) {
      const below = notebook.widgets.indexOf(cell) + 1;
      if (notebook.widgets[below]?.model.sharedModel.getSource() !== source) {
        notebook.model.sharedModel.insertCell(below, { cell_type: "code", source, metadata: { trusted: true } });
      }
      notebook.deselectAll();
      notebook.activeCellIndex = below;
      const added = notebook.activeCell;
      await notebook.scrollToCell(added);
      await added.ready;
      notebook.mode = "edit";
      added.editor?.focus();
      added.editor?.setCursorPosition(added.editor.getPositionAt(source.length));
      return true;
    },
  };
}

function editorIn(node) {
  const content = node?.querySelector(".jp-Cell-inputWrapper .cm-content");
  // CodeMirror renamed cmView to cmTile in 6.39.
  const editor = content?.cmTile?.root?.view ?? content?.cmView?.rootView?.view;
  return editor && !editor.state.readOnly ? editor : null;
}

/** A cell through its CodeMirror editor, on a server that lacks the extension. Its id and outputs are out of reach. */
function editorCell(node) {
  return {
    node,
    source: () => editorIn(node)?.state.doc.toString() ?? null,
    change: (changes) => editorIn(node).dispatch({ changes }),
    watch(onChange) {
      const observer = new MutationObserver(onChange);
      const input = node.querySelector(".jp-Cell-inputWrapper");
      observer.observe(input ?? node, { subtree: Boolean(input), childList: true, characterData: true });
      return () => observer.disconnect();
    },
    async insertBelow(text) {
      const notebook = node.closest(".jp-Notebook");
      if (!notebook || !editorIn(node)) return false;
      const known = new Set(notebook.querySelectorAll(".jp-Cell"));
      node.focus({ preventScroll: true });
      if (!(await eventually(() => node.matches(".jp-mod-active") && notebook.matches(".jp-mod-commandMode")))) return false;
      // B is Jupyter's shortcut for "insert cell below".
      node.dispatchEvent(new KeyboardEvent("keydown", { key: "b", code: "KeyB", keyCode: 66, bubbles: true }));
      const editor = await eventually(() => {
        const active = notebook.querySelector(".jp-Cell.jp-mod-active");
        return !known.has(active) && editorIn(active);
      });
      if (!editor || editor.state.doc.length) return false;
      editor.dispatch({ changes: { from: 0, insert: text }, selection: { anchor: text.length } });
      editor.focus();
      return true;
    },
  };
}

/** The cell that shows `element`, or null. */
function cellOf(element) {
  const detail = {};
  element.dispatchEvent(new CustomEvent("sigma-nb:notebook", { bubbles: true, detail }));
  const cell = detail.notebook?.widgets.find((each) => each.node.contains(element));
  const node = element.closest(".jp-CodeCell");
  return cell?.outputArea ? modelCell(detail.notebook, cell, element) : node && editorCell(node);
}

/** The text of the cell that shows `element`, or null. */
function cellSource(element) {
  return cellOf(element)?.source() ?? null;
}

/** Change the cell's text, unless it is no longer `before`. */
function replaceCellSource(element, before, after) {
  const cell = cellOf(element);
  if (!cell || cell.source() !== before) return false;
  if (before !== after) cell.change(difference(before, after));
  return true;
}

/** Put `text` into a new cell under the one that shows `element`, ready to be run. Resolves to whether it could. */
async function insertCellBelow(element, text) {
  return (await cellOf(element)?.insertBelow(text)) ?? false;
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
