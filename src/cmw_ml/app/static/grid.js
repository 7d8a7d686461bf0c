// A sheet behaves like a spreadsheet: typing, moving by the keyboard, pasting a block, undo and redo.

import { step } from "./history.js";
import { byId, hush } from "./screen.js";
import { change, isLocked, recompute, redraw, state, view, whileLocked } from "./tab.js";

const placeOf = (control) => (control?.id.startsWith("cell-") ? control.id.split("-").slice(1).map(Number) : null);

function edit(sheet, write, cell) {
  const shown = view;
  change(() => {
    write(state[shown].sheets[sheet][1]);
    state[shown].edited = true;
  }, cell);
}

document.addEventListener("input", ({ target }) => {
  if (!placeOf(target)) return;
  const [[sheet, row, column], text, isList] = [placeOf(target), target.value, target.matches("select")];
  edit(sheet, (rows) => (rows[row][column] = text), isList ? "" : target.id);
  if (isList) whileLocked(() => redraw("chosen", target.id, `add-row-${sheet}`));
  else recompute();
});

// As a spreadsheet copies it: tabs between cells, and quotes around a cell that holds a tab or a new line.
function blockIn(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/gy;
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(cells)) {
    rows.at(-1).push((plain ?? quoted.replaceAll('""', '"')).replace(/\s+/g, " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

document.addEventListener("paste", (event) => {
  const target = placeOf(event.target) ? event.target : document.activeElement;
  const text = event.clipboardData.getData("text/plain");
  if (!placeOf(target) || !(/[\t\r\n]/.test(text) || target.matches("select"))) return;
  event.preventDefault();
  if (isLocked()) return;
  const [[sheet, top, left], block] = [placeOf(target), blockIn(text)];
  edit(sheet, (rows) => {
    block.forEach((cells, down) => cells.forEach((cell, along) => ((rows[top + down] ??= [])[left + along] = cell)));
    const width = Math.max(...rows.map((row) => row.length));
    rows.forEach((row, at) => (rows[at] = Array.from({ length: width }, (_, column) => row[column] ?? "")));
  });
  whileLocked(redraw);
});

export function undo(by) {
  const shown = view;
  whileLocked(() => {
    change(() => step(state, shown, by));
    return redraw();
  });
}

// The left and right arrows leave a cell from the end of its text. In a list, up and down are the list's.
function moveOf({ key, target, shiftKey }) {
  const [isList, start, end] = [target.matches("select"), target.selectionStart, target.selectionEnd];
  const isWhole = isList || (start === 0 && end === target.value.length);
  if (key === "Enter") return [shiftKey ? -1 : 1, 0];
  if (shiftKey) return null;
  if (key === "ArrowLeft" && (isWhole || end === 0)) return [0, -1];
  if (key === "ArrowRight" && (isWhole || start === target.value.length)) return [0, 1];
  return isList ? null : { ArrowUp: [-1, 0], ArrowDown: [1, 0] }[key];
}

document.addEventListener("keydown", (event) => {
  const [{ target }, place, key] = [event, placeOf(event.target), event.key?.toLowerCase()];
  if (event.ctrlKey || event.metaKey) {
    const action = place && !target.closest(".header") && { d: "duplicate_row", delete: "remove_row" }[key];
    const undoes = ["z", "y"].includes(key) && byId("undo") && (place || !target.matches("input"));
    if (action || undoes) event.preventDefault();
    if (undoes) undo(key === "y" || event.shiftKey ? 1 : -1);
    if (!action || isLocked()) return;
    hush();
    whileLocked(() => redraw(action, `${place[0]}-${place[1]}`));
  } else if (place && !event.altKey && moveOf(event)) {
    const [[sheet, row, column], [down, along]] = [place, moveOf(event)];
    const next = byId(`cell-${sheet}-${row + down}-${column + along}`);
    event.preventDefault();
    next?.focus();
    next?.select?.();
    if (!next && key === "enter" && down > 0 && !target.closest("tr").nextElementSibling) {
      const isLast = row === state[view].sheets[sheet][1].length - 1;
      if (isLast && target.value && !isLocked()) whileLocked(() => redraw("add_row", String(sheet)));
    }
  }
});

document.addEventListener("focusin", ({ target }) => {
  if (placeOf(target)) target.closest(".sheet").querySelector(".cell-help").textContent = target.title;
});
