// The tab's state, and keeping the screen in step with it. Every number comes from the program.

import { canStep, record } from "./history.js";
import { earlierHouses, isKept, keep, withLatestHouse } from "./kept.js";
import { byId, fail, goTo, hush, listHouses, mark, replace, say } from "./screen.js";
import { ask } from "./server.js";

const VIEWS = ["wall", "house", "tests", "curve"];
const PAUSE_MS = { wall: 60, house: 100, tests: 60, curve: 250 };
const PAUSE_BEFORE_PUSHOVER_MS = 500;
const IN_THE_RESULTS = ["advise", "apply"]; // These actions have nothing to show before the whole result.
const stored = sessionStorage.getItem("state");
const blank = JSON.parse(document.body.dataset.state);
export let state = stored ? JSON.parse(stored) : withLatestHouse(blank);
export let view;
let timer, finishing, following, bar;
let edits = 0; // An answer to an earlier edit is out of date.
let waiting = 0;
let moving = 0;
let unfinished = false;
let queue = Promise.resolve();
let slowQueue = Promise.resolve();
let changedMeanwhile = null; // An answer brings the state back, and these changes are then applied to it again.
isKept(state);
record(state);

function save(cell) {
  record(state, cell);
  try {
    sessionStorage.setItem("state", JSON.stringify(state));
  } catch {
    sessionStorage.removeItem("state"); // Too large to outlive a reload; an older copy must not come back.
  }
  const isSafe = keep(state);
  say("not-kept", isSafe ? [] : [document.body.dataset.notKept]);
  showSteps();
}

function showSteps() {
  for (const button of document.querySelectorAll("[data-step]")) button.disabled = !canStep(view, Number(button.dataset.step));
}

export function change(apply, cell = "") {
  apply();
  changedMeanwhile?.push(apply);
  save(cell);
  hush();
}

function showWaiting() {
  byId("results").ariaBusy = String(waiting > 0 || Boolean(timer) || unfinished);
  byId("checks-now").ariaBusy = String(waiting > 0 || Boolean(timer));
  byId("working").hidden = waiting === 0 && !unfinished;
}

// Work is done in turn. Until it is, the results are dimmed, since they may be those of other values.
export function inTurn(work, control = "") {
  waiting += 1;
  showWaiting();
  queue = queue
    .then(() => work())
    .catch((error) => say("errors", [error.message], control))
    .finally(() => {
      waiting -= 1;
      showWaiting();
    });
}

// While the cells on show are being replaced or moved, what was typed in one would land in another.
export function whileLocked(work, control) {
  const lock = (step) => byId("inputs").classList.toggle("locked", (moving += step) > 0);
  lock(1);
  inTurn(() => Promise.resolve().then(work).finally(() => lock(-1)), control);
}

export const isLocked = () => moving > 0;

function askView(call) {
  return ask(`/view/${view}`, { state, quick: true, ...call }).catch((error) => {
    unfinished = false;
    byId("checks-now").replaceChildren();
    fail(error.message);
  });
}

function show(answer) {
  if (answer.predictor !== bar) replace(byId("predictor"), (bar = answer.predictor));
  unfinished = answer.unfinished;
  if (unfinished) finishLater();
  else replace(byId("results"), answer.results);
  mark(answer.marks, answer.doubts);
  document.dispatchEvent(new CustomEvent("plan", { detail: answer.plan }));
  followStudy();
}

// The pushover waits for a pause in the edits. It has its own queue, so that the next edit need not wait for it.
function finishLater() {
  const edit = edits;
  const finish = async () => {
    const answer = edit === edits && (await askView({ quick: false }));
    if (answer && edit === edits) show(answer);
    showWaiting();
  };
  finishing = setTimeout(() => (slowQueue = slowQueue.then(finish)), PAUSE_BEFORE_PUSHOVER_MS);
}

function forgetEdits() {
  clearTimeout(timer);
  clearTimeout(finishing);
  timer = null;
  return ++edits;
}

export function recompute() {
  const edit = forgetEdits();
  timer = setTimeout(() => {
    timer = null;
    inTurn(async () => {
      if (edit !== edits) return;
      if (byId("failure")) return redraw(); // The program may have been started again, with another predictor.
      const answer = await askView({});
      if (answer && edit === edits) show(answer);
    });
  }, PAUSE_MS[view]);
  showWaiting();
}

export async function redraw(action = "", value = "", control = "") {
  const shown = view;
  forgetEdits();
  changedMeanwhile = [];
  const answer = await askView({ action, value, redraw: true, quick: !IN_THE_RESULTS.includes(action) });
  const changes = changedMeanwhile;
  changedMeanwhile = null;
  if (!answer) return goTo("again");
  state = answer.state;
  for (const apply of changes) apply();
  save();
  if (changes.length || shown !== view) await redraw();
  else {
    document.body.dataset.view = view;
    replace(byId("inputs"), answer.inputs);
    byId("units").value = state.units;
    listHouses(earlierHouses(state));
    showSteps();
    show(answer);
  }
  if (!action) return;
  say("messages", answer.messages, control);
  say("errors", answer.errors, control);
  goTo(answer.focus);
}

async function followStudy() {
  clearTimeout(following);
  const token = state.running_study;
  if (!token) return;
  const now = await ask(`/progress/${token}`).catch(() => ({ running: false }));
  if (token !== state.running_study) return;
  if (!now.running) return inTurn(() => token === state.running_study && redraw("finish_study", "", "study"));
  if (byId("progress")) Object.assign(byId("progress"), { max: now.steps, value: now.done });
  if (byId("step") && byId("step").textContent !== now.words) byId("step").textContent = now.words;
  clearTimeout(following);
  following = setTimeout(followStudy, 700);
}

export function openView() {
  view = VIEWS.find((name) => location.hash === `#${name}`) ?? VIEWS[0];
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  forgetEdits();
  for (const id of ["inputs", "results", "notices"]) byId(id).replaceChildren();
  byId("drawing").hidden = true;
  inTurn(redraw);
}
