// The tab's state, and keeping the screen in step with it. Every number comes from the program.

import { byId, fail, goTo, hush, mark, replace, say } from "./screen.js";
import { ask } from "./server.js";

const VIEWS = ["wall", "house", "tests", "curve"];
const PAUSE_MS = { wall: 60, house: 600, tests: 60, curve: 250 };
export let state = JSON.parse(sessionStorage.getItem("state") ?? document.body.dataset.state);
export let view;
let timer, following, bar;
let edits = 0; // An answer to an earlier edit is out of date.
let waiting = 0;
let queue = Promise.resolve();
let changedMeanwhile = null; // An answer brings the state back, and these changes are then applied to it again.

function save() {
  try {
    sessionStorage.setItem("state", JSON.stringify(state));
  } catch {
    sessionStorage.removeItem("state"); // Too large to outlive a reload; an older copy must not come back.
  }
}

export function change(apply) {
  apply();
  changedMeanwhile?.push(apply);
  save();
  hush();
}

function showWaiting() {
  byId("results").ariaBusy = String(waiting > 0 || Boolean(timer));
  byId("working").hidden = waiting === 0;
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

function askView(call) {
  return ask(`/view/${view}`, { state, ...call }).catch((error) => fail(error.message));
}

function show(answer) {
  if (answer.predictor !== bar) replace(byId("predictor"), (bar = answer.predictor));
  replace(byId("results"), answer.results);
  mark(answer.marks, answer.doubts);
  followStudy();
}

function forgetEdits() {
  clearTimeout(timer);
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
  const answer = await askView({ action, value, redraw: true });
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
  inTurn(redraw);
}
