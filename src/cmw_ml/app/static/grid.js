// A sheet behaves like a spreadsheet: typing, moving by the keyboard, pasting a block, undo and redo.

import { hold, whileHoldingKeys, writeText } from "./held_keys.js";
import { step } from "./history.js";
import { byId, hush } from "./screen.js";
import { change, isLocked, recompute, redraw, state, view, whileLocked } from "./tab.js";

const ROW_SHORTCUTS = { d: "duplicate_row", delete: "remove_row" };

// Return the indexes of a cell's sheet, row and column, or null if the element is not a cell.
function placeOf(element) {
  if (!element?.id.startsWith("cell-")) return null;
  const [, sheet, row, column] = element.id.split("-").map(Number);
  return { sheet, row, column };
}

// The report's details are kept in cells of a sheet, but are shown as a form of plain text fields.
function isFormField(element) {
  return Boolean(element.closest("#details-form"));
}

function rowsOf(viewName, sheet) {
  const [, rows] = state[viewName].sheets[sheet];
  return rows;
}

// Change a sheet of the current view by calling `write` on its rows.
function editSheet(sheet, write, cell) {
  const editedView = view;
  change(() => {
    write(rowsOf(editedView, sheet));
    state[editedView].edited = true;
  }, cell);
}

function onInput({ target }) {
  const place = placeOf(target);
  if (!place) return;
  const { sheet, row, column } = place;
  const text = target.value;
  const write = (rows) => {
    rows[row][column] = text;
  };
  if (target.matches("select")) {
    editSheet(sheet, write, "");
    whileHoldingKeys(() => redraw("chosen", target.id, `add-row-${sheet}`));
  } else {
    editSheet(sheet, write, target.id);
    recompute();
  }
}

// Split copied text into rows of cells.
// A spreadsheet puts tabs between cells, and quotes around a cell that holds a tab or a new line.
function parseBlock(text) {
  const withPlainNewlines = text.replace(/\r\n?/g, "\n");
  const withOneLastNewline = withPlainNewlines.replace(/\n+$/, "") + "\n";
  const cellPattern = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/gy;
  const rows = [];
  let row = [];
  for (const [, quoted, unquoted, separator] of withOneLastNewline.matchAll(cellPattern)) {
    const content = unquoted ?? quoted.replaceAll('""', '"');
    row.push(content.replace(/\s+/g, " ").trim());
    if (separator === "\n") {
      rows.push(row);
      row = [];
    }
  }
  return rows;
}

// Write a block into the rows, with its top left cell at `place`. Then pad all rows to the same width.
function writeBlock(rows, block, place) {
  for (const [down, cells] of block.entries()) {
    const row = place.row + down;
    rows[row] ??= [];
    for (const [along, cell] of cells.entries()) rows[row][place.column + along] = cell;
  }
  const width = Math.max(...rows.map((row) => row.length));
  rows.forEach((row, index) => {
    rows[index] = Array.from({ length: width }, (_, column) => row[column] ?? "");
  });
}

function isBlock(text) {
  return /[\t\r\n]/.test(text);
}

function asOneLine(text) {
  const parts = text.split(/[\t\r\n]/);
  return parts.filter(Boolean).join(" ");
}

function onPaste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (hold(() => paste(document.activeElement, text))) {
    event.preventDefault();
    return;
  }
  const cell = placeOf(event.target) ? event.target : document.activeElement;
  if (!placeOf(cell)) return;
  event.preventDefault();
  if (!isLocked()) paste(cell, text);
}

function paste(cell, text) {
  if (isFormField(cell)) {
    writeText(cell, asOneLine(text));
    return;
  }
  if (!isBlock(text) && !cell.matches("select")) {
    writeText(cell, text);
    return;
  }
  const block = parseBlock(text);
  const place = placeOf(cell);
  if (isMeantForFirstRow(block, cell)) place.row += 1;
  editSheet(place.sheet, (rows) => writeBlock(rows, block, place));
  whileHoldingKeys(redraw);
}

// Return whether a block of values was pasted on the header of an empty sheet. A block with its own header was not.
function isMeantForFirstRow([firstRow], cell) {
  if (!cell.closest(".header")) return false;
  const { sheet, row } = placeOf(cell);
  const body = rowsOf(view, sheet).slice(row + 1);
  const isSheetEmpty = !body.flat().some(Boolean);
  const hasNumber = firstRow.some((text) => /^-?[\d.,]+$/.test(text));
  const couldBeHeader = firstRow.length > 1 || firstRow[0] === cell.value;
  return isSheetEmpty && (hasNumber || !couldBeHeader);
}

/** Undo one step in the current view if `by` is -1, or redo one if it is 1. */
export function undo(by) {
  const editedView = view;
  whileLocked(() => {
    change(() => step(state, editedView, by));
    return redraw();
  });
}

function onKey(event) {
  const place = placeOf(event.target);
  if (event.ctrlKey || event.metaKey) onShortcut(event, place);
  else if (place && event.key === "Escape") leaveSheet(place);
  else if (place && isFormField(event.target)) moveInForm(event);
  else if (place && !event.altKey) moveFocus(event, place);
}

// Enter goes to the form's next field, and Shift+Enter to the one before.
function moveInForm({ key, shiftKey, target }) {
  if (key !== "Enter") return;
  const row = target.closest("tr");
  const nextRow = shiftKey ? row.previousElementSibling : row.nextElementSibling;
  const next = nextRow?.querySelector("input");
  next?.focus();
  next?.select();
}

// Go to the links to the view's main parts, or else to the buttons under the sheet.
function leaveSheet({ sheet }) {
  const exit = document.querySelector("#skip-links button") ?? byId(`add-row-${sheet}`);
  exit.focus();
}

function onShortcut(event, place) {
  const { target } = event;
  const key = event.key?.toLowerCase();

  const isUndoKey = key === "z" || key === "y";
  const isOtherField = !place && target.matches("input");
  if (isUndoKey && byId("undo") && !isOtherField) {
    event.preventDefault();
    const redoes = key === "y" || event.shiftKey;
    undo(redoes ? 1 : -1);
  }

  const rowAction = ROW_SHORTCUTS[key];
  const isBodyCell = place && !target.closest(".header") && !isFormField(target);
  if (rowAction && isBodyCell) {
    event.preventDefault();
    if (isLocked()) return;
    hush();
    whileHoldingKeys(() => redraw(rowAction, `${place.sheet}-${place.row}`));
  }
}

// Return the rows and columns by which a key moves the focus, or null if it does not.
// The left and right arrows leave a cell only from the end of its text.
function offsetOf({ key, target, shiftKey }) {
  if (key === "Enter") return [shiftKey ? -1 : 1, 0];
  if (shiftKey) return null;

  const { selectionStart, selectionEnd, value } = target;
  const isList = target.matches("select");
  const isAllSelected = selectionStart === 0 && selectionEnd === value.length;
  const canLeaveLeft = isList || isAllSelected || selectionEnd === 0;
  const canLeaveRight = isList || isAllSelected || selectionStart === value.length;
  if (key === "ArrowLeft" && canLeaveLeft) return [0, -1];
  if (key === "ArrowRight" && canLeaveRight) return [0, 1];
  if (key === "ArrowUp") return [-1, 0];
  if (key === "ArrowDown") return [1, 0];
  return null;
}

function moveFocus(event, { sheet, row, column }) {
  const offset = offsetOf(event);
  if (!offset) return;
  event.preventDefault();
  const [down, along] = offset;
  const next = byId(`cell-${sheet}-${row + down}-${column + along}`);
  if (next) {
    next.focus();
    next.select?.();
  } else if (event.key === "Enter" && down > 0) {
    addRowAfter(event.target, sheet, row);
  }
}

// Enter in a filled cell of the sheet's last row adds a row.
function addRowAfter(cell, sheet, row) {
  const isLastOnScreen = !cell.closest("tr").nextElementSibling;
  if (!isLastOnScreen) return;
  const isLastInSheet = row === rowsOf(view, sheet).length - 1;
  if (isLastInSheet && cell.value && !isLocked()) whileHoldingKeys(() => redraw("add_row", String(sheet)));
}

function showCellHelp({ target }) {
  if (!placeOf(target)) return;
  const help = target.closest(".sheet").querySelector(".cell-help");
  help.textContent = target.title;
}

document.addEventListener("input", onInput);
document.addEventListener("paste", onPaste);
document.addEventListener("keydown", onKey);
document.addEventListener("focusin", showCellHelp);
