// What each control does to the tab.

import { undo } from "./grid.js";
import { earlierHouses, forgetEarlier } from "./kept.js";
import "./plan.js";
import { byId, goTo, hush } from "./screen.js";
import { download, upload } from "./server.js";
import { change, inTurn, isLocked, openView, recompute, redraw, state, view, whileLocked } from "./tab.js";

for (const type of ["beforeinput", "keydown"]) {
  byId("inputs").addEventListener(type, (event) => {
    if (isLocked() && (type === "beforeinput" || (event.target.matches("select") && event.key !== "Tab"))) event.preventDefault();
  });
}

function setAt(path, value) {
  const parent = path.slice(0, -1).reduce((place, key) => (place[key] ??= {}), state);
  parent[path.at(-1)] = value;
}

function mayReplace() {
  const { replace, replaceTests } = document.body.dataset;
  return !state[view].edited || confirm(view === "house" ? replace : replaceTests);
}

function openEarlier(key) {
  const chosen = earlierHouses(state).find((entry) => entry.key === key);
  if (key === "forget" && confirm(document.body.dataset.forget)) forgetEarlier(state);
  whileLocked(() => {
    if (chosen) change(() => Object.assign(state, { house: chosen.house, units: chosen.units }));
    return redraw();
  });
}

document.addEventListener("input", ({ target }) => {
  if (target.dataset.path) {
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
    (byId("undo") ? whileLocked : inTurn)(() => redraw("units", units));
  } else if (target.id === "earlier") {
    openEarlier(target.value);
  } else if (target.matches("select[data-action]") && target.value) {
    const { value, dataset, id } = target;
    whileLocked(() => redraw(dataset.action, value, id), id);
  } else if (target.id === "language") {
    inTurn(() => location.replace(`?language=${target.value}${location.hash}`));
  } else if (target.id === "upload" && target.files.length) {
    const [file, shown] = [target.files[0], view];
    target.value = "";
    if (!mayReplace()) return;
    hush();
    whileLocked(async () => {
      const token = await upload(file);
      if (shown === view) await redraw("open", token, target.id);
    }, target.id);
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.step) return undo(Number(button.dataset.step));
  if (!button?.matches("[data-action], [data-download], [data-goto]")) return;
  if (isLocked() && "moves" in button.dataset) return;
  if (button.dataset.confirm && !confirm(button.dataset.confirm)) return;
  if ("replaces" in button.dataset && !mayReplace()) return;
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
