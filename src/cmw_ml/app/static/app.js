// What each control does to the tab.

import { undo } from "./grid.js";
import { holdKey, whileHoldingKeys } from "./held_keys.js";
import { earlierHouses, forgetEarlier } from "./kept.js";
import { completeNameAt, onListKey } from "./lists.js";
import "./plan.js";
import { byId, goTo, hush } from "./screen.js";
import { download, upload } from "./server.js";
import { change, inTurn, isLocked, openView, recompute, redraw, state, view, whileLocked } from "./tab.js";

function blockTypingWhileLocked(event) {
  if (isLocked()) event.preventDefault();
}

// See each key before its control does.
function screenKey(event) {
  const { target, key } = event;
  completeNameAt(event);
  const repeatsButton = event.repeat && key === "Enter" && target.matches("button:not([data-repeats])");
  if (holdKey(event) || repeatsButton) {
    swallow(event);
    return;
  }
  if (!target.matches("#inputs select")) return;
  // A list fires no `beforeinput`, so its keys are blocked instead. Tab still leaves it.
  if (!isLocked()) onListKey(event);
  else if (key !== "Tab") event.preventDefault();
}

// A double click is one click, even if the first has put another button under the pointer.
function ignoreSecondClick(event) {
  const isSecondClick = event.detail > 1;
  if (isSecondClick && event.target.closest("button:not([data-repeats])")) swallow(event);
}

function swallow(event) {
  event.preventDefault();
  event.stopPropagation();
}

// Set the value at a path of keys in the state, and create the objects that are missing on the way.
function setAt(path, value) {
  let parent = state;
  for (const key of path.slice(0, -1)) {
    parent[key] ??= {};
    parent = parent[key];
  }
  parent[path.at(-1)] = value;
}

// Return whether the view's sheets may be replaced. If they were edited, the user is asked.
function mayReplace() {
  if (!state[view].edited) return true;
  const { replace, replaceTests } = document.body.dataset;
  const question = view === "house" ? replace : replaceTests;
  return confirm(question);
}

function valueOf(field) {
  const value = field.type === "checkbox" ? field.checked : field.value;
  if ("entry" in field.dataset) return { text: value, units: field.dataset.entry };
  return value;
}

function onInput({ target }) {
  if (!target.dataset.path) return;
  const path = JSON.parse(target.dataset.path);
  const value = valueOf(target);
  const [viewName, setting] = path;
  const choosesSheet = setting === "sheet";
  change(() => {
    if (choosesSheet) state[viewName].columns = {}; // Another sheet has other columns.
    setAt(path, value);
  });
  if (choosesSheet) whileLocked(redraw);
  else if ("redraw" in target.dataset) inTurn(redraw);
  else recompute();
}

function onChange({ target }) {
  if (target.id === "units") {
    changeUnits(target.value);
  } else if (target.id === "earlier") {
    openEarlier(target.value);
  } else if (target.matches("select[data-action]") && target.value) {
    const { value, dataset, id } = target;
    whileHoldingKeys(() => redraw(dataset.action, value, id), id);
  } else if (target.id === "language") {
    inTurn(() => location.replace(`?language=${target.value}${location.hash}`));
  } else if (target.id === "upload" && target.files.length) {
    openFile(target);
  } else if ("redrawAfter" in target.dataset) {
    inTurn(redraw); // Other controls list what was typed in this one.
  }
}

function changeUnits(units) {
  change(() => {
    state.units = units;
  });
  const convert = () => redraw("units", units);
  const hasEditableSheets = Boolean(byId("undo"));
  if (hasEditableSheets) whileLocked(convert);
  else inTurn(convert);
}

function openEarlier(key) {
  const chosen = earlierHouses(state).find((entry) => entry.key === key);
  if (key === "forget" && confirm(document.body.dataset.forget)) forgetEarlier(state);
  whileLocked(() => {
    if (chosen) {
      change(() => {
        state.house = chosen.house;
        state.units = chosen.units;
      });
    }
    return redraw();
  });
}

function openFile(input) {
  const [file] = input.files;
  const askedView = view;
  input.value = "";
  if (!mayReplace()) return;
  hush();
  whileLocked(async () => {
    const token = await upload(file);
    if (askedView === view) await redraw("open", token, input.id);
  }, input.id);
}

function onClick({ target }) {
  const button = target.closest("button");
  if (!button) return;
  const { dataset } = button;
  if (dataset.step) {
    undo(Number(dataset.step));
    return;
  }
  if (!button.matches("[data-action], [data-download], [data-goto]")) return;
  if (isLocked() && "moves" in dataset) return;
  if (dataset.confirm && !confirm(dataset.confirm)) return;
  if ("replaces" in dataset && !mayReplace()) return;

  if (dataset.goto) {
    reveal(dataset.goto);
    return;
  }
  hush();
  if (dataset.download) inTurn(() => download(dataset.download, state), button.id);
  else runAction(button);
}

// Go to an element. If it is a cell that is not on the screen, ask the program to show it.
function reveal(id) {
  const isHiddenCell = id.startsWith("cell-") && !byId(id);
  if (!isHiddenCell) {
    goTo(id);
    return;
  }
  const askedView = view;
  inTurn(async () => {
    if (askedView === view) await redraw("show_cell", id);
  });
}

// Queue a button's action. It is dropped if the user leaves the view first, unless every view has the button.
function runAction(button) {
  const { action } = button.dataset;
  const askedView = view;
  const isInEveryView = Boolean(button.closest("#predictor"));
  const act = async () => {
    if (isInEveryView || askedView === view) await redraw(action, button.value, button.id);
  };
  const movesCells = "moves" in button.dataset;
  const makesCell = "makesCell" in button.dataset;
  if (makesCell) whileHoldingKeys(act, button.id);
  else if (movesCells) whileLocked(act, button.id);
  else inTurn(act, button.id);
}

byId("inputs").addEventListener("beforeinput", blockTypingWhileLocked);
document.addEventListener("keydown", screenKey, true);
document.addEventListener("mousedown", ignoreSecondClick, true);
document.addEventListener("click", ignoreSecondClick, true);
document.addEventListener("input", onInput);
document.addEventListener("change", onChange);
document.addEventListener("click", onClick);
window.addEventListener("hashchange", openView);

byId("units").value = state.units;
openView();
