// The state of the plan editor, and the walls that it shows. Points are [x, y] in m, and a wall's `ends` are two points.

import { endsOf } from "./plan_picture.js";
import { state } from "./tab.js";

export const editor = {
  plan: undefined, // The plan as the program last sent it.
  houseToken: undefined, // The house that the camera, the selection and the tool belong to.
  camera: undefined,
  tool: undefined, // "select", "draw" or "scale".
  cursor: undefined, // The snapped point under the pointer.
  gesture: null, // What the pointer is doing while its button is down.
  sketch: null, // A line from a clicked point to the pointer; when scaling, to the second point.
  selected: null, // What `select` returns.
  typing: null, // The `field` that is being typed in, and the `selection`, `sketch` and `tool` when that began.
  newThickness: "0.13", // Of the next wall that is drawn, as it was typed.
  acceptedThickness: "0.13", // The last `newThickness` that the program accepted. It replaces one that is refused.
  pending: [], // Changes that the program has not answered yet.
};

/** Return the number of the storey that is shown. */
export function currentStorey() {
  return Math.min(state.house.storey ?? 1, editor.plan.storeys);
}

/** Return whether both walls exist and have the same name, direction and storey. */
export function isSameWall(a, b) {
  if (!a || !b) return false;
  return a.name === b.name && a.direction === b.direction && a.storey === b.storey;
}

/**
 * Select a wall, and return the selection. The end whose index is `fixed` stays in place when a length is typed.
 *
 * A wall that was just drawn is null until the program has named it. `typed` has the sizes that await an answer.
 */
export function select(wall, fixed = 0) {
  editor.selected = { wall, fixed, typed: {} };
  return editor.selected;
}

/** Return the selection if its wall is on the plan or about to be, and otherwise null. */
export function shownSelection() {
  const awaitsName = editor.selected?.wall === null;
  return awaitsName || selectedWall() ? editor.selected : null;
}

/** Return whether this is the selected wall. */
export function isSelected(wall) {
  return isSameWall(wall, editor.selected?.wall);
}

/** Return a storey's walls with their `ends`, as they will be after the pending changes and the current drag. */
export function wallsOf(storey) {
  const changes = [...editor.pending];
  if (editor.gesture?.ends) changes.push(editor.gesture);

  const walls = [];
  for (const wall of editor.plan.walls) {
    if (wall.storey !== storey) continue;
    const lastChange = changes.findLast((change) => isSameWall(change.wall, wall));
    const ends = lastChange ? lastChange.ends : endsOf(wall);
    walls.push({ ...wall, ends });
  }
  for (const change of editor.pending) {
    const isNewWall = !change.wall && change.storey === storey;
    if (isNewWall) walls.push({ ends: change.ends, name: "", thickness: 0 });
  }
  return walls.filter((wall) => wall.ends); // An erased wall has no ends.
}

/** Return the selected wall, if it is in the storey that is shown. */
export function selectedWall() {
  return wallsOf(currentStorey()).find(isSelected);
}
