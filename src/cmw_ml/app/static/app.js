// What each control does to the tab.

import { byId, goTo, hush } from "./screen.js";
import { download, upload } from "./server.js";
import { change, inTurn, openView, recompute, redraw, state, view } from "./tab.js";

let moving = 0;

// While the cells on show are being replaced or moved, what was typed in one would land in another.
function whileLocked(work, control) {
  const lock = (step) => byId("inputs").classList.toggle("locked", (moving += step) > 0);
  lock(1);
  inTurn(() => work().finally(() => lock(-1)), control);
}

for (const type of ["beforeinput", "keydown"]) {
  byId("inputs").addEventListener(type, (event) => {
    if (moving && (type === "beforeinput" || (event.target.matches("select") && event.key !== "Tab"))) event.preventDefault();
  });
}

function setAt(path, value) {
  const parent = path.slice(0, -1).reduce((place, key) => (place[key] ??= {}), state);
  parent[path.at(-1)] = value;
}

const mayReplaceHouse = () => view !== "house" || !state.house.edited || confirm(document.body.dataset.replace);

document.addEventListener("input", ({ target }) => {
  if (target.id.startsWith("cell-")) {
    const [, sheet, row, column] = target.id.split("-");
    const text = target.value;
    change(() => {
      state.house.sheets[sheet][1][row][column] = text;
      state.house.edited = true;
    });
    recompute();
  } else if (target.dataset.path) {
    const path = JSON.parse(target.dataset.path);
    const plain = target.type === "checkbox" ? target.checked : target.value;
    const value = "entry" in target.dataset ? { text: plain, units: target.dataset.entry } : plain;
    change(() => {
      if (path[1] === "sheet") state[path[0]].columns = {}; // Another sheet has other columns.
      setAt(path, value);
    });
    if (path[1] === "sheet") whileLocked(redraw);
    else if ("redraw" in target.dataset) inTurn(redraw);
    else recompute();
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "units") {
    const units = target.value;
    change(() => (state.units = units));
    inTurn(redraw);
  } else if (target.id === "language") {
    inTurn(() => location.replace(`?language=${target.value}${location.hash}`));
  } else if (target.type === "file" && target.files.length) {
    const [file, shown] = [target.files[0], view];
    target.value = "";
    if (!mayReplaceHouse()) return;
    hush();
    whileLocked(async () => {
      const token = await upload(file);
      if (shown === view) await redraw("open", token, target.id);
    }, target.id);
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button || (moving && "moves" in button.dataset)) return;
  if ("replaces" in button.dataset && !mayReplaceHouse()) return;
  const { action, download: name, goto } = button.dataset;
  const [shown, inEveryView] = [view, Boolean(button.closest("#predictor"))];
  const act = async () => (inEveryView || shown === view) && redraw(action, button.value, button.id);
  if (goto?.startsWith("cell-") && !byId(goto)) return inTurn(() => shown === view && redraw("show_cell", goto));
  if (goto) return goTo(goto);
  hush();
  if (name) inTurn(() => download(name, state), button.id);
  else if ("moves" in button.dataset) whileLocked(act, button.id);
  else inTurn(act, button.id);
});

window.addEventListener("hashchange", openView);
byId("units").value = state.units;
openView();
