// The fields Length and Thickness. Both follow one rule: the text belongs to what was selected when typing began.
//
// It is applied by Enter or by leaving the field, and Escape drops it.

import { drawWall, resize } from "./plan_edits.js";
import { lengthOf } from "./plan_picture.js";
import { editor, shownSelection } from "./plan_state.js";
import { lengthField, showControls, svg, texts, thicknessField, useTool } from "./plan_view.js";
import { hush, say } from "./screen.js";
import { scaleImage } from "./underlay.js";

function startTyping({ target }) {
  editor.typing ??= { field: target, selection: shownSelection(), sketch: editor.sketch, tool: editor.tool };
}

/** Apply the text that is being typed, if there is any, to the wall or the sketch that it belongs to. */
export function finishTyping() {
  const { typing } = editor;
  if (!typing) return;
  editor.typing = null;
  const text = typing.field.value.trim();
  if (text && typing.field === lengthField) applyLength(typing, text);
  if (text && typing.field === thicknessField) applyThickness(typing, text);
  showControls();
}

function applyLength({ selection, sketch, tool }, text) {
  if (tool === "scale") scaleImageTo(sketch, text);
  else if (sketch) drawWithLength(sketch, text);
  else if (selection) resize(selection, "length", text);
}

// While drawing, the next walls take the thickness too.
function applyThickness({ selection, tool }, text) {
  if (selection) resize(selection, "thickness", text);
  if (!selection || tool === "draw") editor.newThickness = text;
}

// Scale the image so that the two marked points are the typed distance apart.
function scaleImageTo(sketch, text) {
  const trueLength = Number(text.replace(",", "."));
  const markedLength = sketch?.done ? lengthOf(sketch.ends) : 0;
  const canScale = trueLength > 0 && markedLength > 0;
  if (!canScale) {
    say("errors", [texts.badLength], "plan-erase");
    return;
  }
  hush();
  scaleImage(sketch.ends[0], trueLength / markedLength);
  editor.camera = null;
  useTool("draw");
}

// A sketch that is still a single point gives no direction, so the wall goes along X.
function drawWithLength({ ends }, text) {
  const [x, y] = ends[0];
  const alongX = [[x, y], [x + 1, y]];
  drawWall(lengthOf(ends) ? ends : alongX, text);
}

function onKey({ key }) {
  if (key === "Escape") editor.typing = null;
  if (key !== "Enter" && key !== "Escape") return;
  svg.focus({ preventScroll: true });
  showControls();
}

function onBlur({ target }) {
  const leftTheWindow = document.activeElement === target;
  if (!leftTheWindow) finishTyping();
}

// What is typed on entering a field replaces its text. Coming back to the window does not interrupt typing.
function onFocus({ target }) {
  if (editor.typing?.field !== target) target.select();
}

// The browser would put the caret where the first click is, and so undo the selection.
function onMouseDown(event) {
  if (document.activeElement === event.target) return;
  event.preventDefault();
  event.target.focus();
}

for (const field of [lengthField, thicknessField]) {
  field.addEventListener("focus", onFocus);
  field.addEventListener("mousedown", onMouseDown);
  field.addEventListener("input", startTyping);
  field.addEventListener("keydown", onKey);
  field.addEventListener("blur", onBlur);
}
