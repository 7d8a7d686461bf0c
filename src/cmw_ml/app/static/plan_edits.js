// Edits of the plan. Each shows at once; the program then writes it in the sheets, and sends the plan back.

import { currentStorey, editor, selectedWall } from "./plan_state.js";
import { defaultMirrorLine, fit, render, showControls, thicknessField } from "./plan_view.js";
import { byId, hush } from "./screen.js";
import { redraw, whileLocked } from "./tab.js";

/**
 * Queue an action for the program.
 *
 * `makeRequest` is called in its turn, when the earlier changes have been answered. If it returns nothing, nothing is
 * sent. `preview` is the change to show meanwhile. Messages appear under the element whose id is `control`.
 */
function send(action, makeRequest, { preview, onSuccess, control = "plan-erase" } = {}) {
  hush();
  if (preview) editor.pending.push(preview);
  render();
  whileLocked(async () => {
    try {
      const request = makeRequest();
      if (request) await redraw(action, JSON.stringify(request), control);
    } finally {
      editor.pending = editor.pending.filter((change) => change !== preview);
      if (editor.plan) {
        if (onSuccess && !byId("errors")) onSuccess();
        showControls();
      }
    }
  }, control);
}

// The fields by which the program finds a wall.
function keyOf({ name, direction, storey, row }) {
  return { name, direction, storey, row };
}

/** Add a wall between two points, and select it. With a typed `length`, the second point gives only the direction. */
export function drawWall(ends, length = "") {
  const request = { storey: currentStorey(), ends, length, thickness: thicknessField.value };
  const preview = length ? null : request;
  editor.sketch = null;
  editor.selected = null;
  send("draw", () => request, { preview, onSuccess: () => selectNewWall(request) });
}

// The new wall is in the storey's last row. The end from which it was drawn is the fixed one.
function selectNewWall({ storey, ends }) {
  const walls = editor.plan.walls.filter((wall) => wall.storey === storey);
  walls.sort((a, b) => b.row - a.row);
  const [wall] = walls;
  const [[startX, startY], [endX, endY]] = ends;
  const wasDrawnBackwards = startX + startY > endX + endY;
  const fixed = wasDrawnBackwards ? 1 : 0;
  editor.selected = wall ? { wall, fixed } : null;
}

/** Give the selected wall a new `length` or `thickness`. Its fixed end stays where it is. */
export function resizeSelected(sizes) {
  send("move", () => {
    const wall = selectedWall();
    if (!wall) return null;
    const fixedEndFirst = editor.selected.fixed ? wall.ends.toReversed() : wall.ends;
    return { ...keyOf(wall), ends: fixedEndFirst, ...sizes };
  });
}

/** Move a wall to these ends. */
export function moveWall(wall, ends) {
  send("move", () => ({ ...keyOf(wall), ends }), { preview: { wall, ends } });
}

/** Delete the selected wall, if there is one. */
export function eraseSelected() {
  const wall = selectedWall();
  if (!wall) return;
  send("erase", () => keyOf(wall), { preview: { wall, ends: null } });
}

/** Ask the program to copy the current storey. */
export function copyStorey() {
  send("copy_storey", () => ({ storey: currentStorey() }), { control: "plan-copy" });
}

/** Mirror the walls about the chosen line, and bring the result into view. */
export function mirror() {
  const makeRequest = () => ({
    axis: byId("plan-axis").value,
    position: byId("plan-position").value || defaultMirrorLine(),
  });
  send("mirror", makeRequest, { onSuccess: fit, control: "plan-copy" });
}
