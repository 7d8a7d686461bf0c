// Keys that are typed while the program prepares a cell, such as that of a new row. They are held, and then typed in it.

import { inTurn, whileLocked } from "./tab.js";

const EDITING_KEYS = ["Enter", "Tab", "Backspace", "Delete", "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"];

let held = null; // While keys are held, a function for each, which carries it out.

/** Queue `work` as `whileLocked` does. What is typed meanwhile goes to the cell that has the focus afterwards. */
export function whileHoldingKeys(work, control) {
  const steps = [];
  held = steps;
  whileLocked(work, control);
  inTurn(() => release(steps));
}

// A step may add another row. The steps after it then wait for that row.
function release(steps) {
  const stepsOfLaterWork = held === steps ? null : held;
  held = null;
  for (const step of steps) {
    const isInCell = document.activeElement.id.startsWith("cell-");
    if (!hold(step) && isInCell) step();
  }
  held ??= stepsOfLaterWork;
}

/** Keep `step` for later if keys are being held, and return whether they are. */
export function hold(step) {
  held?.push(step);
  return Boolean(held);
}

/** Return whether a key event types a character. Windows reports AltGr as Ctrl with Alt. */
export function typesCharacter({ key, ctrlKey, metaKey, altKey }) {
  const isShortcut = metaKey || (ctrlKey && !altKey);
  return key?.length === 1 && !isShortcut;
}

/** Keep a key for later if keys are being held, and return whether it was kept. */
export function holdKey(event) {
  const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
  const edits = EDITING_KEYS.includes(key) && !ctrlKey && !metaKey && !altKey;
  if (!edits && !typesCharacter(event)) return false;
  return hold(() => press(key, shiftKey));
}

// The page's own handlers see the key first. A browser does nothing with a key that a script sends, so that follows here.
function press(key, shiftKey) {
  const cell = document.activeElement;
  const event = new KeyboardEvent("keydown", { key, shiftKey, bubbles: true, cancelable: true });
  const wasHandled = !cell.dispatchEvent(event);
  if (wasHandled) return;
  if (key === "Tab") tabFrom(cell, shiftKey ? -1 : 1);
  else if (!cell.matches("select")) editText(cell, key);
}

function tabFrom(cell, by) {
  const cells = [...cell.closest("table").querySelectorAll("[id^=cell-]")];
  const next = cells[cells.indexOf(cell) + by];
  next?.focus();
  next?.select?.();
}

function editText(cell, key) {
  const { selectionStart: start, selectionEnd: end } = cell;
  const hasSelection = start < end;
  const before = hasSelection ? start : Math.max(start - 1, 0);
  const after = hasSelection ? end : end + 1;
  if (key === "ArrowLeft") cell.setSelectionRange(before, before);
  else if (key === "ArrowRight") cell.setSelectionRange(after, after);
  else if (key === "Backspace") writeText(cell, "", before, end);
  else if (key === "Delete") writeText(cell, "", start, after);
  else if (key.length === 1) writeText(cell, key);
}

/** Replace a part of a cell's text, by default the selected part, as typing would. */
export function writeText(cell, text, start = cell.selectionStart, end = cell.selectionEnd) {
  cell.setRangeText(text, start, end, "end");
  cell.dispatchEvent(new Event("input", { bubbles: true }));
}

// Keys that follow a click are meant for the place that was clicked.
function stopHolding() {
  held = null;
}

document.addEventListener("pointerdown", stopHolding);
