// Edits of the plan. Each shows at once; the program then writes it in the sheets, and sends the plan back.

import { endsOf } from "./plan_picture.js";
import { currentStorey, editor, isSameWall, select, selectedWall } from "./plan_state.js";
import { defaultMirrorLine, fit, render, showControls, texts } from "./plan_view.js";
import { byId, hush } from "./screen.js";
import { redraw, whileLocked } from "./tab.js";

/**
 * Queue an action for the program.
 *
 * `makeRequest` is called in its turn, when the earlier changes have been answered. If it returns nothing, nothing is
 * sent. `preview` is the change to show meanwhile. `onAnswer` is told whether the action succeeded. Messages appear
 * under the element whose id is `control`.
 */
function send(action, makeRequest, { preview, onAnswer, control = "plan-erase" } = {}) {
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
        const hasFailed = byId("errors") || byId("failure");
        onAnswer?.(!hasFailed);
        showControls();
      }
    }
  }, control);
}

// Act on the program's answer to a thickness: if it was refused, the next walls do not take it.
function settleThickness(text, succeeded) {
  if (text !== editor.newThickness) return;
  const wasRefused = byId("errors")?.textContent.startsWith(`${texts.thickness}:`); // A refusal names its field.
  if (succeeded) editor.acceptedThickness = text;
  else if (wasRefused) editor.newThickness = editor.acceptedThickness;
}

// The fields by which the program finds a wall.
function keyOf({ name, direction, storey, row }) {
  return { name, direction, storey, row };
}

/** Add a wall between two points, and select it. With a typed `length`, the second point gives only the direction. */
export function drawWall(ends, length = "") {
  const storey = currentStorey();
  const request = { storey, ends, length, thickness: editor.newThickness };
  const preview = length ? null : request;
  const [[startX, startY], [endX, endY]] = ends;
  const wasDrawnBackwards = startX + startY > endX + endY;
  const selection = select(null, wasDrawnBackwards ? 1 : 0); // The end from which it was drawn is the fixed one.
  editor.sketch = null;
  const onAnswer = (succeeded) => {
    settleThickness(request.thickness, succeeded);
    if (succeeded) selection.wall = newestWall(storey);
    else if (editor.selected === selection) editor.selected = null;
  };
  send("draw", () => request, { preview, onAnswer });
}

// A new wall is in the storey's last row.
function newestWall(storey) {
  const walls = editor.plan.walls.filter((wall) => wall.storey === storey);
  walls.sort((a, b) => b.row - a.row);
  return walls[0];
}

/** Set the `size` of a selection's wall, "length" or "thickness", to a typed text. Its fixed end stays where it is. */
export function resize(selection, size, text) {
  selection.typed[size] = text;
  const makeRequest = () => {
    const wall = editor.plan.walls.find((each) => isSameWall(each, selection.wall));
    if (!wall) return null;
    const ends = endsOf(wall);
    const fixedEndFirst = selection.fixed ? ends.toReversed() : ends;
    return { ...keyOf(wall), ends: fixedEndFirst, [size]: text };
  };
  const onAnswer = (succeeded) => {
    if (size === "thickness") settleThickness(text, succeeded);
    if (selection.typed[size] === text) delete selection.typed[size];
  };
  send("move", makeRequest, { onAnswer });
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
  const storey = currentStorey();
  send("copy_storey", () => ({ storey }), { control: "plan-copy" });
}

/** Ask the program to remove the current storey. */
export function removeStorey() {
  const storey = currentStorey();
  editor.selected = null; // Another storey takes its number.
  send("remove_storey", () => ({ storey }), { control: "plan-copy" });
}

/** Mirror the walls about the chosen line, and bring the result into view. */
export function mirror() {
  const axis = byId("plan-axis").value;
  const typedPosition = byId("plan-position").value;
  const makeRequest = () => ({ axis, position: typedPosition || defaultMirrorLine() });
  const onAnswer = (succeeded) => {
    if (succeeded) fit();
  };
  send("mirror", makeRequest, { onAnswer, control: "plan-copy" });
}
