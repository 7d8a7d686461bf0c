// Undo and redo for the house and for typed tests. A step is the whole of one, with the units that it was in.

const MOST_STEPS = 100;
const lines = { house: { steps: [], at: -1 }, tests: { steps: [], at: -1 } };

// Keystrokes in one `cell` make one step.
export function record(state, cell = "") {
  for (const [name, line] of Object.entries(lines)) {
    const [sheets, last] = [JSON.stringify(state[name].sheets ?? []), line.steps[line.at]];
    if (sheets === last?.sheets) continue;
    const goesOn = cell && last?.cell === cell && line.at === line.steps.length - 1;
    const step = { sheets, cell, rest: JSON.stringify({ ...state[name], sheets: [] }), units: state.units };
    line.steps = [...line.steps.slice(0, line.at + !goesOn), step].slice(-MOST_STEPS);
    line.at = line.steps.length - 1;
  }
}

export const canStep = (name, by) => Boolean(lines[name]?.steps[lines[name].at + by]);

export function step(state, name, by) {
  if (!canStep(name, by)) return;
  const line = lines[name];
  const reached = line.steps[(line.at += by)];
  reached.cell = "";
  state[name] = { ...JSON.parse(reached.rest), sheets: JSON.parse(reached.sheets) };
  state.units = reached.units;
}
