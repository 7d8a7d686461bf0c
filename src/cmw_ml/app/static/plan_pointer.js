// What the pointer does on the plan: drawing, selecting, dragging, panning and zooming.

import { drawWall, moveWall } from "./plan_edits.js";
import { lengthOf, pointAt } from "./plan_picture.js";
import { finishTyping } from "./plan_sizes.js";
import { currentStorey, editor, isSameWall, isSelected, select, wallsOf } from "./plan_state.js";
import { lengthField, render, scrollToRow, showControls, svg, zoom } from "./plan_view.js";
import { byId } from "./screen.js";

const SHORTEST_WALL_M = 0.3;
const TOLERANCE_M = 1e-6;
const SNAP_PX = 6; // A point snaps to a wall within this distance.
const REACH_PX = 10; // A wall or its end can be grabbed within this distance.
const DRAG_PX = 4; // A shorter movement is a click.
const FINGER_DRAG_PX = 10;
const WHEEL_ZOOM = 1.15;

// Snap each coordinate to a wall that the point touches. Otherwise take the nearest line, of the grid or through the end
// of a wall: a distant wall thus never takes a point off the grid line that it is on. `movedWall` does not attract.
function snap(point, movedWall) {
  if (editor.tool === "scale") return point;
  const { scale } = editor.camera;
  const gridStep = Number(byId("plan-step").value);
  const snapDistance = Math.min(SNAP_PX / scale, 0.8 * gridStep + 1 / scale);

  const walls = [...wallsOf(currentStorey()), ...wallsOf(currentStorey() - 1)];
  const otherWalls = walls.filter((wall) => !isSameWall(wall, movedWall));
  const touchedWalls = otherWalls.filter((wall) => distanceToWall(point, wall) <= snapDistance);

  return point.map((value, axis) => {
    const ofTouchedWall = nearestTo(value, coordinatesOf(touchedWalls, axis));
    const snapsToWall = Math.abs(ofTouchedWall - value) <= snapDistance;
    const onGrid = Math.round(value / gridStep) * gridStep;
    const onNearestLine = nearestTo(value, [onGrid, ...coordinatesOf(otherWalls, axis)]);
    const snapped = snapsToWall ? ofTouchedWall : onNearestLine;
    return Number(snapped.toFixed(4));
  });
}

function coordinatesOf(walls, axis) {
  const ends = walls.flatMap((wall) => wall.ends);
  return ends.map((end) => end[axis]);
}

function nearestTo(value, candidates) {
  const nearestFirst = candidates.toSorted((a, b) => Math.abs(a - value) - Math.abs(b - value));
  return nearestFirst[0] ?? Infinity;
}

// Return the line from the first point, along X or Y, that comes closest to the second.
function alongAxis([x1, y1], [x2, y2]) {
  const isAlongX = Math.abs(x2 - x1) >= Math.abs(y2 - y1);
  const end = isAlongX ? [x2, y1] : [x1, y2];
  return [[x1, y1], end];
}

function distanceToWall([x, y], wall) {
  const [[left, bottom], [right, top]] = wall.ends;
  const dx = Math.max(left - x, x - right, 0);
  const dy = Math.max(bottom - y, y - top, 0);
  return Math.hypot(dx, dy);
}

// Return the `wall` at this point, and the index of its `end` that is there, or -1. The selected wall comes first.
function grab(point) {
  const reach = REACH_PX / editor.camera.scale;
  const namedWalls = wallsOf(currentStorey()).filter((wall) => wall.name);
  const inReach = namedWalls.filter((wall) => distanceToWall(point, wall) <= reach + wall.thickness / 2);
  const nearestFirst = inReach.toSorted((a, b) => distanceToWall(point, a) - distanceToWall(point, b));
  const wall = inReach.find(isSelected) ?? nearestFirst[0];
  if (!wall) return {};

  const endReach = Math.min(reach, wall.length / 4);
  const end = wall.ends.findIndex((each) => lengthOf([each, point]) <= endReach);
  return { wall, end };
}

// Return the ends of a wall that is dragged as a whole. It stays put along an axis on which the pointer barely moved.
function shiftedEnds({ wall, start }, point) {
  const [firstEnd] = wall.ends;
  const dragged = firstEnd.map((value, axis) => value + point[axis] - start[axis]);
  const target = snap(dragged, wall);
  const [dx, dy] = [0, 1].map((axis) => {
    const movedPx = Math.abs(point[axis] - start[axis]) * editor.camera.scale;
    return movedPx > DRAG_PX ? target[axis] - firstEnd[axis] : 0;
  });
  return wall.ends.map(([x, y]) => [x + dx, y + dy]);
}

// Return the ends of a wall that is dragged by one end. It keeps at least the shortest length.
function stretchedEnds({ wall, end }, point) {
  const axis = wall.direction === "Y" ? 1 : 0;
  const target = snap(point, wall)[axis];
  const ends = structuredClone(wall.ends);
  if (end === 0) ends[0][axis] = Math.min(target, ends[1][axis] - SHORTEST_WALL_M);
  else ends[1][axis] = Math.max(target, ends[0][axis] + SHORTEST_WALL_M);
  return ends;
}

function startGesture(event) {
  if (event.button > 1) return;
  const isFinger = event.pointerType === "touch";
  if (isFinger && !event.isPrimary) {
    cancelGesture(); // Two fingers neither draw nor drag.
    return;
  }
  finishTyping();
  svg.setPointerCapture(event.pointerId);
  const start = pointAt(svg, editor.camera, event);
  const isMainButton = !event.button;
  const draws = editor.tool === "draw" && isMainButton;
  const selects = editor.tool === "select" && isMainButton;
  const snappedStart = snap(start);
  const { wall, end } = selects ? grab(start) : {};
  const dragPx = isFinger ? FINGER_DRAG_PX : DRAG_PX;
  editor.gesture = { start, snappedStart, draws, dragPx };
  if (!wall) return;

  // A swipe often starts on a wall by chance, so a finger drags only a wall that a tap has selected.
  if (isFinger && !isSelected(wall)) {
    editor.gesture.tappedWall = wall;
    return;
  }
  Object.assign(editor.gesture, { wall, end });
  selectOnPlan(wall, end === 0 ? 1 : 0);
}

function selectOnPlan(wall, fixed) {
  select(wall, fixed);
  svg.focus({ preventScroll: true });
  showControls();
  scrollToRow(wall);
}

function followPointer(event) {
  const { gesture, sketch, tool, camera } = editor;
  const point = pointAt(svg, camera, event);
  editor.cursor = tool === "select" ? null : snap(point);
  if (gesture && !gesture.moved) {
    const movedPx = lengthOf([gesture.start, point]) * camera.scale;
    gesture.moved = movedPx > gesture.dragPx;
  }
  if (gesture?.moved) {
    dragTo(point);
  } else if (sketch && !sketch.done && !editor.typing) { // The direction is kept once a length is being typed.
    const [start] = sketch.ends;
    sketch.ends = tool === "scale" ? [start, point] : alongAxis(start, editor.cursor);
  }
  render();
}

// A drag sketches a new wall, moves the wall that was grabbed, or else pans.
function dragTo(point) {
  const { gesture, camera } = editor;
  if (gesture.draws) {
    editor.sketch = { ends: alongAxis(gesture.snappedStart, editor.cursor) };
  } else if (gesture.wall) {
    const holdsAnEnd = gesture.end >= 0;
    gesture.ends = holdsAnEnd ? stretchedEnds(gesture, point) : shiftedEnds(gesture, point);
  } else {
    camera.x = camera.x + gesture.start[0] - point[0];
    camera.y = camera.y + gesture.start[1] - point[1];
  }
}

function finishGesture() {
  const { gesture } = editor;
  if (!gesture) return;
  editor.gesture = null;
  const isClick = !gesture.moved;
  if (gesture.draws) finishDrawing(gesture);
  else if (hasMovedWall(gesture)) moveWall(gesture.wall, gesture.ends);
  else if (isClick && editor.tool === "scale") markScalePoint(gesture.snappedStart);
  else if (isClick && gesture.tappedWall) selectOnPlan(gesture.tappedWall, 0);
  else if (isClick && !gesture.wall) editor.selected = null;
  showControls();
  if (editor.sketch?.done) lengthField.focus({ preventScroll: true });
}

function hasMovedWall({ wall, ends }) {
  if (!ends) return false;
  return ends.some((end, index) => lengthOf([end, wall.ends[index]]) > TOLERANCE_M);
}

// A drag or a second click adds a wall, if it is long enough. Any other click starts a sketch.
function finishDrawing({ moved, snappedStart }) {
  const { sketch } = editor;
  if (sketch) {
    const line = moved ? sketch.ends : alongAxis(sketch.ends[0], snappedStart);
    if (lengthOf(line) >= SHORTEST_WALL_M - TOLERANCE_M) {
      drawWall(line);
      return;
    }
  }
  editor.sketch = moved ? null : { ends: [snappedStart, snappedStart] };
  editor.selected = null;
}

// Two clicks mark a known distance on the image.
function markScalePoint(point) {
  const { sketch } = editor;
  const isSecondPoint = sketch && !sketch.done;
  if (isSecondPoint) editor.sketch = { ends: [sketch.ends[0], point], done: true };
  else editor.sketch = { ends: [point, point] };
}

function cancelGesture() {
  editor.cursor = null;
  if (editor.gesture?.draws && editor.gesture.moved) editor.sketch = null;
  editor.gesture = null;
  render();
}

function zoomByWheel(event) {
  if (!event.ctrlKey) return; // The wheel alone scrolls the page.
  event.preventDefault();
  const factor = event.deltaY < 0 ? WHEEL_ZOOM : 1 / WHEEL_ZOOM;
  zoom(factor, pointAt(svg, editor.camera, event));
}

svg.addEventListener("pointerdown", startGesture);
svg.addEventListener("pointermove", followPointer);
svg.addEventListener("pointerup", finishGesture);
svg.addEventListener("pointercancel", cancelGesture);
svg.addEventListener("pointerleave", cancelGesture);
svg.addEventListener("wheel", zoomByWheel);
