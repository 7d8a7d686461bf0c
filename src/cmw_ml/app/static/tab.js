// The tab's state, and keeping the screen in step with it. Every number comes from the program.

import { canStep, record } from "./history.js";
import { earlierHouses, fetchNames, keep, markAsKept, withLatestHouse } from "./kept.js";
import { byId, fail, goTo, hush, listHouses, mark, replace, say } from "./screen.js";
import { ask } from "./server.js";

const VIEWS = ["wall", "house", "tests", "curve"];
const PAUSE_MS = { wall: 60, house: 60, tests: 60, curve: 250 };
const PAUSE_BEFORE_PUSHOVER_MS = 500;
const PROGRESS_INTERVAL_MS = 700;
const NEED_FULL_RESULT = ["advise", "apply"]; // These actions have nothing to show before the whole result.

const storedState = sessionStorage.getItem("state");
const blankState = JSON.parse(document.body.dataset.state);
export let state = storedState ? JSON.parse(storedState) : withLatestHouse(blankState);
export let view;

let recomputeTimer;
let pushoverTimer;
let progressTimer;
let shownPredictorHtml;
let latestEdit = 0; // Edits are numbered, because an answer to an earlier one is out of date.
let queuedJobs = 0;
let locks = 0;
let awaitsPushover = false;
let queue = Promise.resolve();
let pushoverQueue = Promise.resolve();
let changesDuringRequest = null; // An answer replaces the state, so these changes are then applied to it again.

markAsKept(state);
record(state);

function save(cell) {
  record(state, cell);
  try {
    sessionStorage.setItem("state", JSON.stringify(state));
  } catch {
    sessionStorage.removeItem("state"); // Too large to outlive a reload; an older copy must not come back.
  }
  const isKept = keep(state);
  say("not-kept", isKept ? [] : [document.body.dataset.notKept]);
  showUndoButtons();
}

function showUndoButtons() {
  for (const button of document.querySelectorAll("[data-step]")) {
    button.disabled = !canStep(view, Number(button.dataset.step));
  }
}

/** Change the state by calling `apply`, and save it. `cell` is the id of the cell that is being typed in, if any. */
export function change(apply, cell = "") {
  apply();
  changesDuringRequest?.push(apply);
  save(cell);
  hush();
}

function showWaiting() {
  const hasJobs = queuedJobs > 0;
  const checksAreStale = hasJobs || Boolean(recomputeTimer);
  byId("results").ariaBusy = String(checksAreStale || awaitsPushover);
  byId("checks-now").ariaBusy = String(checksAreStale);
  byId("working").hidden = !hasJobs && !awaitsPushover;
}

/**
 * Queue `work` behind all earlier work. If it fails, the error appears under the element whose id is `control`.
 *
 * Until it is done the results are dimmed, since they may be those of other values.
 */
export function inTurn(work, control = "") {
  queuedJobs += 1;
  showWaiting();
  queue = queue
    .then(() => work())
    .catch((error) => say("errors", [error.message], control))
    .finally(() => {
      queuedJobs -= 1;
      showWaiting();
    });
}

/**
 * Queue `work` as `inTurn` does, and lock the inputs until it is done.
 *
 * While the cells on show are being replaced or moved, what was typed in one would land in another.
 */
export function whileLocked(work, control) {
  countLock(1);
  inTurn(async () => {
    try {
      await work();
    } finally {
      countLock(-1);
    }
  }, control);
}

function countLock(by) {
  locks += by;
  byId("inputs").classList.toggle("locked", isLocked());
}

/** Return whether the inputs are locked. */
export function isLocked() {
  return locks > 0;
}

// Return the program's answer for the current view. If there is none, show why and return null.
async function askView(request) {
  try {
    return await ask(`/view/${view}`, { state, quick: true, ...request });
  } catch (error) {
    awaitsPushover = false;
    byId("checks-now").replaceChildren();
    fail(error.message);
    return null;
  }
}

function showAnswer(answer) {
  if (answer.predictor !== shownPredictorHtml) {
    shownPredictorHtml = answer.predictor;
    replace(byId("predictor"), answer.predictor);
  }
  awaitsPushover = answer.unfinished;
  if (awaitsPushover) schedulePushover();
  else replace(byId("results"), answer.results);
  mark(answer.marks, answer.doubts);
  document.dispatchEvent(new CustomEvent("plan", { detail: answer.plan }));
  followStudy();
}

// Ask for the results of an edit and show them, unless a later edit has come before or during the request.
async function showResultsOf(edit, request) {
  if (edit !== latestEdit) return;
  const answer = await askView(request);
  if (answer && edit === latestEdit) showAnswer(answer);
}

// The pushover waits for a pause in the edits. It has its own queue, so that the next edit need not wait for it.
function schedulePushover() {
  const edit = latestEdit;
  const runPushover = async () => {
    await showResultsOf(edit, { quick: false });
    showWaiting();
  };
  pushoverTimer = setTimeout(() => {
    pushoverQueue = pushoverQueue.then(runPushover);
  }, PAUSE_BEFORE_PUSHOVER_MS);
}

// Cancel what was scheduled for earlier edits, and return the number of the new one.
function startEdit() {
  clearTimeout(recomputeTimer);
  clearTimeout(pushoverTimer);
  recomputeTimer = null;
  latestEdit += 1;
  return latestEdit;
}

/** Update the results after a short pause in the edits. */
export function recompute() {
  const edit = startEdit();
  const update = async () => {
    if (edit !== latestEdit) return;
    // After a failure, the program may have been started again with another predictor.
    if (byId("failure")) await redraw();
    else await showResultsOf(edit, {});
  };
  recomputeTimer = setTimeout(() => {
    recomputeTimer = null;
    inTurn(update);
  }, PAUSE_MS[view]);
  showWaiting();
}

/**
 * Have the program carry out `action` with `value`, if there is one, and then replace the inputs and the results.
 *
 * The action's messages appear under the element whose id is `control`.
 */
export async function redraw(action = "", value = "", control = "") {
  const askedView = view;
  const quick = !NEED_FULL_RESULT.includes(action);
  startEdit();
  changesDuringRequest = [];
  const answer = await askView({ action, value, redraw: true, quick });
  const changes = changesDuringRequest;
  changesDuringRequest = null;
  if (!answer) {
    goTo("again");
    return;
  }

  state = answer.state;
  for (const apply of changes) apply();
  save();
  const isOutOfDate = changes.length > 0 || askedView !== view;
  if (isOutOfDate) {
    await redraw();
  } else {
    showInputs(answer);
    showAnswer(answer);
  }

  if (!action) return;
  say("messages", answer.messages, control);
  say("errors", answer.errors, control);
  goTo(answer.focus);
}

function showInputs(answer) {
  document.body.dataset.view = view;
  replace(byId("inputs"), answer.inputs);
  byId("units").value = state.units;
  showEarlierHouses();
  showUndoButtons();
}

// List the earlier houses, and list them again once the program has named those that are new to this tab.
function showEarlierHouses() {
  if (!byId("earlier")) return;
  const houses = earlierHouses(state);
  listHouses(houses);
  const unnamed = houses.filter(({ name }) => !name);
  if (!unnamed.length) return;
  inTurn(async () => {
    await fetchNames(unnamed);
    listHouses(earlierHouses(state));
  });
}

// Poll the progress of a running study, and show its results when it ends.
async function followStudy() {
  clearTimeout(progressTimer);
  const token = state.running_study;
  if (!token) return;
  const progress = await ask(`/progress/${token}`).catch(() => ({ running: false }));
  if (token !== state.running_study) return;
  if (!progress.running) {
    inTurn(async () => {
      if (token === state.running_study) await redraw("finish_study", "", "study");
    });
    return;
  }
  showProgress(progress);
  clearTimeout(progressTimer);
  progressTimer = setTimeout(followStudy, PROGRESS_INTERVAL_MS);
}

function showProgress({ steps, done, words }) {
  const bar = byId("progress");
  if (bar) {
    bar.max = steps;
    bar.value = done;
  }
  const label = byId("step");
  if (label && label.textContent !== words) label.textContent = words;
}

/** Open the view that the address names, or else the first one. */
export function openView() {
  view = VIEWS.find((name) => location.hash === `#${name}`) ?? VIEWS[0];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  }
  startEdit();
  for (const id of ["inputs", "results", "notices"]) byId(id).replaceChildren();
  byId("drawing").hidden = true;
  inTurn(redraw);
}
