// Showing the plan editor's state: the picture, the camera and the controls around them.

import { cameraFor, endsOf, lengthOf, metres, paint } from "./plan_picture.js";
import { currentStorey, editor, isSelected, selectedWall, shownSelection, wallsOf } from "./plan_state.js";
import { byId } from "./screen.js";
import { image } from "./underlay.js";

const statusLine = byId("plan-status");

export const drawing = byId("drawing");
export const svg = byId("plan");
export const lengthField = byId("plan-length");
export const thicknessField = byId("plan-thickness");
export const texts = drawing.dataset; // In the page's language.

const EMPTY_PLAN_CORNERS = [[0, 0], [10, 12]];
const MIN_SCALE = 1; // Pixels in a metre.
const MAX_SCALE = 600;

/** Paint the current storey, over the walls of the storey below. */
export function render() {
  const { plan, pending, gesture, sketch, cursor } = editor;
  if (!plan || drawing.hidden) return;
  editor.camera ??= fittedCamera();

  const storey = currentStorey();
  const wallsBelow = wallsOf(storey - 1).map((wall) => ({ ...wall, kind: "below" }));
  const wallsHere = wallsOf(storey).map((wall) => ({ ...wall, kind: classesOf(wall) }));
  const walls = [...wallsBelow, ...wallsHere];

  const isWaiting = pending.length > 0;
  const linksAreStale = isWaiting || gesture?.ends;
  const links = linksAreStale ? [] : plan.links.filter((link) => link.storey === storey);
  paint(svg, editor.camera, { image, walls, links, sketch: sketch?.ends, cursor });

  statusLine.textContent = plan.status;
  statusLine.classList.toggle("stale", isWaiting);
}

function classesOf(wall) {
  const classes = ["failing", "incomplete", "unchecked"].filter((mark) => wall[mark]);
  if (isSelected(wall)) classes.push("selected");
  return classes.join(" ");
}

function fittedCamera() {
  const points = editor.plan.walls.flatMap(endsOf);
  if (image) {
    points.push([image.x, image.y]);
    points.push([image.x + image.width, image.y + image.height]);
  }
  return cameraFor(svg, points.length ? points : EMPTY_PLAN_CORNERS);
}

/** Move the camera so that all the walls and the image are in view. */
export function fit() {
  editor.camera = null;
  render();
}

/** Zoom by `factor`. The point `about` keeps its place on the screen. */
export function zoom(factor, about = [editor.camera.x, editor.camera.y]) {
  const old = editor.camera;
  const scale = Math.min(Math.max(old.scale * factor, MIN_SCALE), MAX_SCALE);
  const x = about[0] + ((old.x - about[0]) * old.scale) / scale;
  const y = about[1] + ((old.y - about[1]) * old.scale) / scale;
  editor.camera = { x, y, scale };
  render();
}

/** Bring the controls, the highlighted row of the sheet and the picture up to date. */
export function showControls() {
  const wall = selectedWall();
  showTool();
  byId("plan-erase").disabled = !wall;
  byId("plan-remove-storey").disabled = editor.plan.storeys < 2;
  byId("plan-no-image").hidden = !image;
  byId("plan-scale").hidden = !image;
  showSizes(wall);
  listStoreys();
  byId("plan-position").placeholder = defaultMirrorLine();
  highlightRow(wall);
  render();
}

function showTool() {
  const { tool } = editor;
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.ariaPressed = String(button.dataset.tool === tool);
  }
  svg.dataset.tool = tool;
  const capitalised = tool[0].toUpperCase() + tool.slice(1);
  byId("plan-hint").textContent = texts[`hint${capitalised}`];
}

// Show the sizes of the selected wall, or else those of the next one that is drawn, and say whose they are.
function showSizes(wall) {
  const typed = shownSelection()?.typed ?? {};
  const length = wall ? metres(lengthOf(wall.ends)) : "";
  const thickness = wall ? metres(wall.thickness) : editor.newThickness;
  showSize(lengthField, typed.length ?? length);
  showSize(thicknessField, typed.thickness ?? thickness);
  byId("plan-owner").textContent = wall ? wall.name : texts.newWall;
}

// A field is left alone while it is typed in. If it only has the focus, typing still replaces its text.
function showSize(field, text) {
  if (editor.typing?.field === field || field.value === text) return;
  field.value = text;
  if (document.activeElement === field) field.select();
}

function listStoreys() {
  const options = [];
  for (let storey = 1; storey <= editor.plan.storeys; storey++) {
    const label = texts.storey.replace("#", storey);
    const isCurrent = storey === currentStorey();
    options.push(new Option(label, storey, false, isCurrent));
  }
  byId("plan-storey").replaceChildren(...options);
}

function highlightRow(wall) {
  for (const row of document.querySelectorAll("tr.selected")) row.classList.remove("selected");
  if (wall) rowOf(wall)?.classList.add("selected");
}

/** Scroll the sheet of walls so that this wall's row is in the middle. */
export function scrollToRow(wall) {
  const row = rowOf(wall);
  const box = row?.closest(".scroll");
  if (box) box.scrollTo({ top: row.offsetTop - box.clientHeight / 2 });
}

function rowOf(wall) {
  const firstCell = byId(`cell-${editor.plan.sheet}-${wall.row - 1}-0`);
  return firstCell?.closest("tr");
}

/** Return the default position of the mirror line, as text: the far side of the half that is drawn. */
export function defaultMirrorLine() {
  const { walls } = editor.plan;
  if (!walls.length) return "";
  const axis = byId("plan-axis").value === "y" ? 1 : 0;
  const coordinates = walls.flatMap(endsOf).map((end) => end[axis]);
  return metres(Math.max(...coordinates));
}

/** Switch to a tool, and drop the sketch. Only Select keeps the selection. */
export function useTool(tool) {
  if (tool !== "select") editor.selected = null;
  editor.tool = tool;
  editor.sketch = null;
  showControls();
}
