// The plan as SVG. It is in m, with y upwards; a `camera` has the point at the middle, and the pixels in a metre.

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

export const metres = (value) => String(Number(value.toFixed(3)));

export function endsOf({ x, y, length, direction }) {
  const [dx, dy] = direction === "X" ? [length / 2, 0] : [0, length / 2];
  return [[x - dx, y - dy], [x + dx, y + dy]];
}

export const lengthOf = ([[x1, y1], [x2, y2]]) => Math.hypot(x2 - x1, y2 - y1);

export function pointAt(svg, camera, { clientX, clientY }) {
  const box = svg.getBoundingClientRect();
  const [dx, dy] = [clientX - box.left - box.width / 2, clientY - box.top - box.height / 2];
  return [camera.x + dx / camera.scale, camera.y - dy / camera.scale];
}

export function cameraFor(svg, points) {
  const { width, height } = svg.getBoundingClientRect();
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [[left, right], [bottom, top]] = [xs, ys].map((values) => [Math.min(...values), Math.max(...values)]);
  const scale = Math.min((width - 90) / Math.max(right - left, 4), (height - 70) / Math.max(top - bottom, 4));
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
}

// Each of `walls` has its `ends`, `thickness`, `name` and `kind`, which is its class. A `sketch` is two points.
export function paint(svg, camera, { image, walls, links, sketch, cursor, status }) {
  const { width, height } = svg.getBoundingClientRect();
  const pixel = ([x, y]) => [width / 2 + (x - camera.x) * camera.scale, height / 2 - (y - camera.y) * camera.scale];
  const line = (ends, attributes) => {
    const [[x1, y1], [x2, y2]] = ends.map(pixel);
    return shape("line", { x1, y1, x2, y2, ...attributes });
  };
  const dot = (point, r, attributes) => shape("circle", { cx: pixel(point)[0], cy: pixel(point)[1], r, ...attributes });
  const caption = (ends, text, clear, kind) => {
    const [[x1, y1], [x2, y2]] = ends.map(pixel);
    const turn = Math.abs(y2 - y1) > Math.abs(x2 - x1) ? -90 : 0;
    const transform = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${turn})`;
    return shape("text", { transform, y: -clear - 4, class: `caption ${kind}` }, text);
  };
  const parts = [];
  if (image) {
    const [x, y] = pixel([image.x, image.y + image.height]);
    const size = { width: image.width * camera.scale, height: image.height * camera.scale };
    const made = svg.querySelector("image") ?? shape("image", {});
    for (const [name, value] of Object.entries({ x, y, ...size })) made.setAttribute(name, value);
    if (made.source !== image.source) made.setAttribute("href", (made.source = image.source));
    parts.push(made);
  }
  parts.push(...grid(camera, width, height, pixel));
  for (const wall of walls) {
    const thick = Math.max(wall.thickness * camera.scale, 4);
    const group = shape("g", { class: `wall ${wall.kind}`, "data-name": wall.name });
    group.append(line(wall.ends, { "stroke-width": thick }));
    const size = wall.kind.includes("selected") ? ` · ${metres(lengthOf(wall.ends))} m` : "";
    const sign = wall.kind.includes("failing") ? "✕ " : wall.kind.includes("incomplete") ? "? " : "";
    const text = `${sign}${wall.name}${size}`;
    if (wall.kind !== "below" && (size || lengthOf(wall.ends) * camera.scale > 14)) group.append(caption(wall.ends, text, thick / 2, ""));
    if (size) group.append(...wall.ends.map((end) => dot(end, 6, { class: "handle" })));
    parts.push(group);
  }
  for (const { kind, x1, y1, x2, y2 } of links) {
    parts.push(kind === "beam" ? line([[x1, y1], [x2, y2]], { class: "beam" }) : dot([x1, y1], 3.5, { class: "junction" }));
  }
  if (sketch) {
    parts.push(line(sketch, { class: "sketch" }), dot(sketch[0], 4, { class: "handle" }));
    parts.push(caption(sketch, `${metres(lengthOf(sketch))} m`, 4, "size"));
  }
  if (cursor) {
    parts.push(dot(cursor, 3, { class: "cursor" }));
    parts.push(shape("text", { x: width - 8, y: 16, class: "position" }, `x ${metres(cursor[0])}, y ${metres(cursor[1])}`));
  }
  parts.push(shape("text", { x: 24, y: 16, class: "caption status" }, status));
  Object.assign(svg.dataset, camera);
  svg.replaceChildren(...parts);
}

function grid(camera, width, height, pixel) {
  const step = [0.5, 1, 2, 5, 10, 20, 50, 100].find((each) => each * camera.scale >= 24) ?? 500;
  const marks = (middle, span) => {
    const first = Math.ceil((middle - span / 2 / camera.scale) / step);
    return Array.from({ length: Math.ceil(span / camera.scale / step) }, (_, at) => (first + at) * step);
  };
  const along = marks(camera.x, width).flatMap((value) => {
    const [x] = pixel([value, 0]);
    const rule = shape("line", { x1: x, x2: x, y1: 0, y2: height, class: value ? "rule" : "axis" });
    return [rule, shape("text", { x: x + 2, y: height - 4, class: "tick-mark" }, x > 20 ? metres(value) : "")];
  });
  const up = marks(camera.y, height).flatMap((value) => {
    const [, y] = pixel([0, value]);
    const rule = shape("line", { x1: 0, x2: width, y1: y, y2: y, class: value ? "rule" : "axis" });
    return [rule, shape("text", { x: 3, y: y - 2, class: "tick-mark" }, y < height - 16 ? metres(value) : "")];
  });
  return [...along, ...up];
}
