// The plan as SVG. It is in m, with y upwards; a `camera` has the point at the middle, and the pixels in a metre.

const GRID_STEPS_M = [0.5, 1, 2, 5, 10, 20, 50, 100];
const MIN_GRID_SPACING_PX = 24;
const MIN_CAPTIONED_WALL_PX = 14;

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(made, attributes);
  made.textContent = text;
  return made;
}

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

/** Return a length in m as text, to the nearest mm and with no trailing zeros. */
export function metres(value) {
  return String(Number(value.toFixed(3)));
}

/** Return the two ends of a wall, the left or lower one first. */
export function endsOf({ x, y, length, direction }) {
  const half = length / 2;
  if (direction === "X") return [[x - half, y], [x + half, y]];
  return [[x, y - half], [x, y + half]];
}

/** Return the distance between two points. */
export function lengthOf([[x1, y1], [x2, y2]]) {
  return Math.hypot(x2 - x1, y2 - y1);
}

/** Return the point of the plan at which a pointer event happened. */
export function pointAt(svg, camera, { clientX, clientY }) {
  const box = svg.getBoundingClientRect();
  const rightPx = clientX - box.left - box.width / 2;
  const downPx = clientY - box.top - box.height / 2;
  return [camera.x + rightPx / camera.scale, camera.y - downPx / camera.scale];
}

/** Return a camera that shows all these points with a margin, and at least 4 m each way. */
export function cameraFor(svg, points) {
  const { width, height } = svg.getBoundingClientRect();
  const xs = points.map((point) => point[0]);
  const ys = points.map((point) => point[1]);
  const left = Math.min(...xs);
  const right = Math.max(...xs);
  const bottom = Math.min(...ys);
  const top = Math.max(...ys);
  const scaleToFitWidth = (width - 90) / Math.max(right - left, 4);
  const scaleToFitHeight = (height - 70) / Math.max(top - bottom, 4);
  const scale = Math.min(scaleToFitWidth, scaleToFitHeight);
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
}

/**
 * Replace the contents of `svg` with the plan as the camera sees it.
 *
 * Each of `walls` has its `ends`, `thickness`, `name` and `kind`, which is its class. A `sketch` is two points.
 */
export function paint(svg, camera, { image, walls, links, sketch, cursor }) {
  const { width, height } = svg.getBoundingClientRect();
  const viewport = { camera, width, height };
  const parts = [];
  if (image) parts.push(imageShape(viewport, image, svg));
  parts.push(...gridShapes(viewport));
  for (const wall of walls) parts.push(wallShape(viewport, wall));
  for (const link of links) parts.push(linkShape(viewport, link));
  if (sketch) {
    parts.push(line(viewport, sketch, { class: "sketch" }));
    parts.push(dot(viewport, sketch[0], 4, "handle"));
    parts.push(caption(viewport, sketch, `${metres(lengthOf(sketch))} m`, 4, "size"));
  }
  if (cursor) {
    const position = `x ${metres(cursor[0])}, y ${metres(cursor[1])}`;
    parts.push(dot(viewport, cursor, 3, "cursor"));
    parts.push(shape("text", { x: width - 8, y: 16, class: "position" }, position));
  }
  Object.assign(svg.dataset, camera);
  svg.replaceChildren(...parts);
}

function toPixels({ camera, width, height }, [x, y]) {
  const fromLeft = width / 2 + (x - camera.x) * camera.scale;
  const fromTop = height / 2 - (y - camera.y) * camera.scale;
  return [fromLeft, fromTop];
}

function line(viewport, ends, attributes) {
  const [x1, y1] = toPixels(viewport, ends[0]);
  const [x2, y2] = toPixels(viewport, ends[1]);
  return shape("line", { x1, y1, x2, y2, ...attributes });
}

function dot(viewport, point, radius, kind) {
  const [cx, cy] = toPixels(viewport, point);
  return shape("circle", { cx, cy, r: radius, class: kind });
}

// Text along the middle of a line, and `clearance` pixels away from it.
function caption(viewport, ends, text, clearance, kind) {
  const [x1, y1] = toPixels(viewport, ends[0]);
  const [x2, y2] = toPixels(viewport, ends[1]);
  const isVertical = Math.abs(y2 - y1) > Math.abs(x2 - x1);
  const angle = isVertical ? -90 : 0;
  const transform = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${angle})`;
  return shape("text", { transform, y: -clearance - 4, class: `caption ${kind}` }, text);
}

// The element is reused, so that the image is not loaded again at each repaint.
function imageShape(viewport, image, svg) {
  const { scale } = viewport.camera;
  const [x, y] = toPixels(viewport, [image.x, image.y + image.height]);
  const element = svg.querySelector("image") ?? shape("image", {});
  setAttributes(element, { x, y, width: image.width * scale, height: image.height * scale });
  if (element.source !== image.source) {
    element.source = image.source;
    element.setAttribute("href", image.source);
  }
  return element;
}

function wallShape(viewport, wall) {
  const { scale } = viewport.camera;
  const length = lengthOf(wall.ends);
  const thicknessPx = Math.max(wall.thickness * scale, 4);
  const isSelected = wall.kind.includes("selected");
  const group = shape("g", { class: `wall ${wall.kind}`, "data-name": wall.name });
  group.append(line(viewport, wall.ends, { "stroke-width": thicknessPx }));

  const hasRoomForCaption = length * scale > MIN_CAPTIONED_WALL_PX;
  if (wall.kind !== "below" && (isSelected || hasRoomForCaption)) {
    const size = isSelected ? ` · ${metres(length)} m` : "";
    const text = `${signOf(wall)}${wall.name}${size}`;
    group.append(caption(viewport, wall.ends, text, thicknessPx / 2, ""));
  }
  if (isSelected) {
    for (const end of wall.ends) group.append(dot(viewport, end, 6, "handle"));
  }
  return group;
}

function signOf(wall) {
  if (wall.kind.includes("failing")) return "✕ ";
  if (wall.kind.includes("incomplete")) return "? ";
  return "";
}

function linkShape(viewport, { kind, x1, y1, x2, y2 }) {
  if (kind === "beam") return line(viewport, [[x1, y1], [x2, y2]], { class: "beam" });
  return dot(viewport, [x1, y1], 3.5, "junction");
}

function gridShapes(viewport) {
  const { camera, width, height } = viewport;
  const step = GRID_STEPS_M.find((each) => each * camera.scale >= MIN_GRID_SPACING_PX) ?? 500;
  const ticks = (middle, spanPx) => {
    const first = Math.ceil((middle - spanPx / 2 / camera.scale) / step);
    const count = Math.ceil(spanPx / camera.scale / step);
    return Array.from({ length: count }, (_, index) => (first + index) * step);
  };
  const shapes = [];
  for (const value of ticks(camera.x, width)) {
    const [x] = toPixels(viewport, [value, 0]);
    const label = x > 20 ? metres(value) : "";
    shapes.push(shape("line", { x1: x, x2: x, y1: 0, y2: height, class: value ? "rule" : "axis" }));
    shapes.push(shape("text", { x: x + 2, y: height - 4, class: "tick-mark" }, label));
  }
  for (const value of ticks(camera.y, height)) {
    const [, y] = toPixels(viewport, [0, value]);
    const label = y < height - 16 ? metres(value) : "";
    shapes.push(shape("line", { x1: 0, x2: width, y1: y, y2: y, class: value ? "rule" : "axis" }));
    shapes.push(shape("text", { x: 3, y: y - 2, class: "tick-mark" }, label));
  }
  return shapes;
}
