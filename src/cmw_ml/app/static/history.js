// Undo and redo for the house and for typed tests. A step is a full copy of one of them, with the units that it was in.

const MAX_STEPS = 100;
const histories = {
  house: { steps: [], current: -1 },
  tests: { steps: [], current: -1 },
};

/** Add a step to each history whose sheets have changed. Keystrokes in one `cell` make one step. */
export function record(state, cell = "") {
  for (const [name, history] of Object.entries(histories)) {
    const sheets = JSON.stringify(state[name].sheets ?? []);
    const currentStep = history.steps[history.current];
    if (sheets === currentStep?.sheets) continue;

    const isAtEnd = history.current === history.steps.length - 1;
    const continuesTyping = cell && currentStep?.cell === cell && isAtEnd;
    const keptCount = continuesTyping ? history.current : history.current + 1;
    const steps = history.steps.slice(0, keptCount);
    const rest = JSON.stringify({ ...state[name], sheets: [] });
    steps.push({ sheets, cell, rest, units: state.units });
    history.steps = steps.slice(-MAX_STEPS);
    history.current = history.steps.length - 1;
  }
}

/** Return whether the view `name` has a step to undo (`by` is -1) or to redo (`by` is 1). */
export function canStep(name, by) {
  const history = histories[name];
  if (!history) return false;
  return Boolean(history.steps[history.current + by]);
}

/** Restore the previous step (`by` is -1) or the next one (`by` is 1) of the view `name`, if there is one. */
export function step(state, name, by) {
  if (!canStep(name, by)) return;
  const history = histories[name];
  history.current += by;
  const reached = history.steps[history.current];
  reached.cell = ""; // Further typing in that cell makes a new step.
  const restored = { ...JSON.parse(reached.rest), sheets: JSON.parse(reached.sheets) };
  keepPartOnShow(state[name], restored);
  state[name] = restored;
  state.units = reached.units;
}

// The storey and the rows on show are no part of an edit. If they changed, the next edit would go elsewhere.
function keepPartOnShow(current, restored) {
  const isAnotherHouse = current.token !== restored.token;
  if (isAnotherHouse) return;
  restored.places = current.places;
  if ("storey" in current) restored.storey = current.storey;
}
