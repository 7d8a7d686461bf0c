// The tab's state, and what each control does to it. Every number comes from the program.

import { byId, goTo, mark, replace, say } from "./screen.js";
import { ask, download, upload } from "./server.js";

const VIEWS = ["wall", "house", "tests", "curve"];
const PAUSE_MS = { wall: 60, house: 600, tests: 60, curve: 250 };
let state = JSON.parse(sessionStorage.getItem("state") ?? document.body.dataset.state);
let view, timer, following;
let edits = 0; // An answer to an earlier edit is out of date.
let waiting = 0;
let queue = Promise.resolve();

function save() {
  try {
    sessionStorage.setItem("state", JSON.stringify(state));
  } catch {
    sessionStorage.removeItem("state"); // Too large to outlive a reload; an older copy must not come back.
  }
}

function showWaiting() {
  byId("results").ariaBusy = String(waiting > 0 || Boolean(timer));
  byId("working").hidden = waiting === 0;
}

// Work is done in turn. Until it is, the results are dimmed, since they may be those of other values.
function inTurn(work) {
  waiting += 1;
  showWaiting();
  queue = queue
    .then(work)
    .catch((error) => say("errors", [error.message]))
    .finally(() => {
      waiting -= 1;
      showWaiting();
    });
}

async function askView(call) {
  try {
    return await ask(`/view/${view}`, { state, ...call });
  } catch (error) {
    byId("results").replaceChildren();
    throw error;
  }
}

function show(answer) {
  replace(byId("results"), answer.results);
  mark(answer.marks);
  say("errors", answer.errors);
}

function recompute() {
  const edit = ++edits;
  clearTimeout(timer);
  timer = setTimeout(() => {
    timer = null;
    inTurn(async () => {
      const answer = edit === edits && (await askView({}));
      if (edit === edits) show(answer);
    });
  }, PAUSE_MS[view]);
  showWaiting();
}

// The answer brings the state back. What was changed meanwhile is applied to it again.
let changedMeanwhile = null;

async function redraw(action = "", value = "") {
  const shown = view;
  changedMeanwhile = [];
  const answer = await askView({ action, value, redraw: true }).catch((error) => {
    changedMeanwhile = null;
    throw error;
  });
  const changes = changedMeanwhile;
  [state, changedMeanwhile] = [answer.state, null];
  const moved = /^(open|example|remove_row)$/.test(action); // Then the cells that were on show are gone.
  for (const change of changes) if (!(moved && change.ofInput)) change();
  save();
  if (action) say("messages", answer.messages);
  if (changes.length || shown !== view) await redraw();
  else draw(answer);
  if (answer.errors.length) say("errors", answer.errors);
  goTo(answer.focus);
}

function draw(answer) {
  document.body.dataset.view = view;
  replace(byId("predictor"), answer.predictor);
  replace(byId("inputs"), answer.inputs);
  show(answer);
  followStudy();
}

function change(apply, ofInput = true) {
  apply();
  changedMeanwhile?.push(Object.assign(apply, { ofInput }));
  save();
}

async function followStudy() {
  clearTimeout(following);
  const token = state.running_study;
  if (!token) return;
  const now = await ask(`/progress/${token}`).catch(() => ({ running: false }));
  if (token !== state.running_study) return;
  if (!now.running) return inTurn(() => token === state.running_study && redraw("finish_study"));
  if (byId("progress")) Object.assign(byId("progress"), { max: now.steps, value: now.done });
  if (byId("step") && byId("step").textContent !== now.words) byId("step").textContent = now.words;
  clearTimeout(following);
  following = setTimeout(followStudy, 700);
}

function openView() {
  view = VIEWS.find((name) => location.hash === `#${name}`) ?? VIEWS[0];
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  edits += 1;
  for (const id of ["inputs", "results", "messages"]) byId(id).replaceChildren();
  inTurn(redraw);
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
    if ("redraw" in target.dataset) inTurn(redraw);
    else recompute();
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "units") {
    const units = target.value;
    change(() => (state.units = units), false);
    inTurn(redraw);
  } else if (target.id === "language") {
    location.search = `language=${target.value}`;
  } else if (target.type === "file" && target.files.length) {
    const [file, shown] = [target.files[0], view];
    target.value = "";
    if (!mayReplaceHouse()) return;
    inTurn(async () => {
      const token = await upload(file);
      if (shown === view) await redraw("open", token);
    });
  }
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button || ("replaces" in button.dataset && !mayReplaceHouse())) return;
  const { action, download: name, goto } = button.dataset;
  const shown = view;
  if (goto) goTo(goto);
  // A second click, made before the first has moved the rows, would remove another row.
  if (action) inTurn(() => shown === view && (action !== "remove_row" || button.isConnected) && redraw(action, button.value));
  if (name) inTurn(() => download(name, state));
});

window.addEventListener("hashchange", openView);
byId("units").value = state.units;
openView();
