// Drawing on the plan. A gesture shows at once; the program then writes it in the sheets, and sends the plan back.

import { cameraFor, endsOf, lengthOf, metres, paint, pointAt } from "./plan_picture.js";
import { byId, hush, replace, say } from "./screen.js";
import { change, redraw, state, whileLocked } from "./tab.js";
import { image, openImage, scaleImage, setImage } from "./underlay.js";

const [drawing, svg, words] = [byId("drawing"), byId("plan"), byId("drawing").dataset];
const [lengthField, thicknessField] = [byId("plan-length"), byId("plan-thickness")];
const [SHORTEST_M, MAGNET_PX, REACH_PX, DRAG_PX] = [0.3, 6, 10, 4];
let plan, house, camera, tool, cursor;
let gesture = null; // While the pointer is down.
let sketch = null; // From a clicked point to the pointer; when scaling, to the second point.
let selected = null; // A wall, and the end that stays when its length is typed.
let pending = []; // Changes that the program has not answered yet.

const storey = () => Math.min(state.house.storey ?? 1, plan.storeys);
const same = (a, b) => Boolean(a && b) && a.name === b.name && a.direction === b.direction && a.storey === b.storey;
const keyOf = ({ name, direction, storey, row }) => ({ name, direction, storey, row });

function wallsOf(number) {
  const changes = [...pending, ...(gesture?.ends ? [gesture] : [])];
  const known = plan.walls.filter((wall) => wall.storey === number).map((wall) => {
    const last = changes.findLast((each) => same(each.wall, wall));
    return { ...wall, ends: last ? last.ends : endsOf(wall) };
  });
  const drawn = pending.filter((each) => !each.wall && each.storey === number);
  return [...known, ...drawn.map(({ ends }) => ({ ends, name: "", thickness: 0 }))].filter((wall) => wall.ends);
}

const selectedWall = () => wallsOf(storey()).find((wall) => same(wall, selected?.wall));

function render() {
  if (!plan || drawing.hidden) return;
  camera ??= fitted();
  const marksOf = (wall) => ["failing", "incomplete", "unchecked"].filter((mark) => wall[mark]);
  const kindOf = (wall) => [...marksOf(wall), ...(same(wall, selected?.wall) ? ["selected"] : [])].join(" ");
  const below = wallsOf(storey() - 1).map((wall) => ({ ...wall, kind: "below" }));
  const walls = [...below, ...wallsOf(storey()).map((wall) => ({ ...wall, kind: kindOf(wall) }))];
  const links = pending.length || gesture?.ends ? [] : plan.links.filter((link) => link.storey === storey());
  paint(svg, camera, { image, walls, links, sketch: sketch?.ends, cursor, status: pending.length ? "" : plan.status });
}

function fitted() {
  const corners = image ? [[image.x, image.y], [image.x + image.width, image.y + image.height]] : [];
  const points = [...plan.walls.flatMap(endsOf), ...corners];
  return cameraFor(svg, points.length ? points : [[0, 0], [10, 12]]);
}

function fit() {
  camera = null;
  render();
}

function showControls() {
  const wall = selectedWall();
  for (const button of document.querySelectorAll("[data-tool]")) button.ariaPressed = String(button.dataset.tool === tool);
  svg.dataset.tool = tool;
  byId("plan-hint").textContent = words[`hint${tool[0].toUpperCase()}${tool.slice(1)}`];
  byId("plan-erase").disabled = !wall;
  byId("plan-scale").hidden = byId("plan-no-image").hidden = !image;
  if (document.activeElement !== lengthField) lengthField.value = wall ? metres(lengthOf(wall.ends)) : "";
  if (wall && tool === "select" && document.activeElement !== thicknessField) thicknessField.value = metres(wall.thickness);
  const numbers = Array.from({ length: plan.storeys }, (_, at) => at + 1);
  byId("plan-storey").replaceChildren(...numbers.map((at) => new Option(words.storey.replace("#", at), at, false, at === storey())));
  byId("plan-position").placeholder = mirrorLine();
  for (const row of document.querySelectorAll("tr.selected")) row.classList.remove("selected");
  if (wall) rowOf(wall)?.classList.add("selected");
  render();
}

const rowOf = (wall) => byId(`cell-${plan.sheet}-${wall.row - 1}-0`)?.closest("tr");

// By default a half is mirrored about its far side.
function mirrorLine() {
  const axis = Number(byId("plan-axis").value === "y");
  return plan.walls.length ? metres(Math.max(...plan.walls.flatMap(endsOf).map((end) => end[axis]))) : "";
}

function use(next) {
  [tool, sketch] = [next, null];
  showControls();
}

document.addEventListener("plan", ({ detail }) => {
  plan = detail;
  drawing.hidden = !plan;
  if (!plan) return;
  replace(byId("checks-now"), plan.checks);
  byId("house-title").textContent = plan.title;
  if (house !== state.house.token || !tool) {
    [house, camera, selected, tool] = [state.house.token, null, null, plan.walls.length ? "select" : "draw"];
  }
  showControls();
});

// `asked` is worked out in its turn, when the changes before it have been answered.
function send(action, asked, { shown, then, control = "plan-erase" } = {}) {
  hush();
  if (shown) pending.push(shown);
  render();
  whileLocked(async () => {
    try {
      const value = asked();
      if (value) await redraw(action, JSON.stringify(value), control);
    } finally {
      pending = pending.filter((each) => each !== shown);
      if (plan && !byId("errors")) then?.();
      if (plan) showControls();
    }
  }, control);
}

function draw(ends, length = "") {
  const asked = { storey: storey(), ends, length, thickness: thicknessField.value };
  const then = () => {
    const wall = plan.walls.filter((each) => each.storey === asked.storey).sort((a, b) => b.row - a.row)[0];
    selected = wall && { wall, fixed: Number(ends[0][0] + ends[0][1] > ends[1][0] + ends[1][1]) };
  };
  [sketch, selected] = [null, null];
  send("draw", () => asked, { shown: length ? null : asked, then });
}

function resize(values) {
  send("move", () => {
    const wall = selectedWall();
    return wall && { ...keyOf(wall), ends: selected.fixed ? wall.ends.toReversed() : wall.ends, ...values };
  });
}

function move(wall, ends) {
  send("move", () => ({ ...keyOf(wall), ends }), { shown: { wall, ends } });
}

function erase() {
  const wall = selectedWall();
  if (wall) send("erase", () => keyOf(wall), { shown: { wall, ends: null } });
}

// To the grid, unless the end of a wall is in line and near.
function snapped(point, moved) {
  if (tool === "scale") return point;
  const step = Number(byId("plan-step").value);
  const others = [...wallsOf(storey()), ...wallsOf(storey() - 1)].filter((wall) => !same(wall, moved));
  return point.map((value, axis) => {
    const near = others.flatMap((wall) => wall.ends.map((end) => end[axis]));
    const [nearest] = near.sort((a, b) => Math.abs(a - value) - Math.abs(b - value));
    const onGrid = Math.round(value / step) * step;
    const isDrawn = Math.abs(nearest - value) <= Math.min(MAGNET_PX / camera.scale, 0.8 * step + 1 / camera.scale);
    return Number((isDrawn ? nearest : onGrid).toFixed(4));
  });
}

const squared = ([x1, y1], [x2, y2]) => [[x1, y1], Math.abs(x2 - x1) >= Math.abs(y2 - y1) ? [x2, y1] : [x1, y2]];

// The wall under the pointer, and which of its ends if one is. The selected wall comes first.
function grabbed(point) {
  const gap = ({ ends }) => Math.hypot(...point.map((value, axis) => Math.max(ends[0][axis] - value, value - ends[1][axis], 0)));
  const near = wallsOf(storey()).filter((wall) => wall.name && gap(wall) <= REACH_PX / camera.scale + wall.thickness / 2);
  const wall = near.find((each) => same(each, selected?.wall)) ?? near.sort((a, b) => gap(a) - gap(b))[0];
  const reach = wall && Math.min(REACH_PX / camera.scale, wall.length / 4);
  return wall ? { wall, end: wall.ends.findIndex((end) => lengthOf([end, point]) <= reach) } : {};
}

function dragged({ wall, end, start }, point) {
  if (end < 0) {
    const corner = snapped(wall.ends[0].map((value, axis) => value + point[axis] - start[axis]), wall);
    const shift = (axis) => (Math.abs(point[axis] - start[axis]) * camera.scale > DRAG_PX ? corner[axis] - wall.ends[0][axis] : 0);
    return wall.ends.map((each) => each.map((value, axis) => value + shift(axis)));
  }
  const [along, ends] = [Number(wall.direction === "Y"), structuredClone(wall.ends)];
  const [limit, bound] = end ? [ends[0][along] + SHORTEST_M, Math.max] : [ends[1][along] - SHORTEST_M, Math.min];
  ends[end][along] = bound(snapped(point, wall)[along], limit);
  return ends;
}

svg.addEventListener("pointerdown", (event) => {
  if (event.button > 1) return;
  svg.setPointerCapture(event.pointerId);
  const start = pointAt(svg, camera, event);
  const draws = tool === "draw" && !event.button;
  gesture = { start, draws, from: snapped(start), ...(tool === "select" && !event.button ? grabbed(start) : {}) };
  if (!gesture.wall) return;
  selected = { wall: gesture.wall, fixed: Number(gesture.end === 0) };
  svg.focus({ preventScroll: true });
  showControls();
  const [row, box] = [rowOf(gesture.wall), rowOf(gesture.wall)?.closest(".scroll")];
  box?.scrollTo({ top: row.offsetTop - box.clientHeight / 2 });
});

svg.addEventListener("pointermove", (event) => {
  const point = pointAt(svg, camera, event);
  cursor = tool === "select" ? null : snapped(point);
  if (gesture) gesture.moved ||= lengthOf([gesture.start, point]) * camera.scale > DRAG_PX;
  if (gesture?.moved && gesture.draws) sketch = { ends: squared(gesture.from, cursor) };
  else if (gesture?.moved && gesture.wall) gesture.ends = dragged(gesture, point);
  else if (gesture?.moved) [camera.x, camera.y] = [camera.x + gesture.start[0] - point[0], camera.y + gesture.start[1] - point[1]];
  else if (sketch && !sketch.done) sketch.ends = tool === "scale" ? [sketch.ends[0], point] : squared(sketch.ends[0], cursor);
  render();
});

svg.addEventListener("pointerup", () => {
  if (!gesture) return;
  const { moved, draws, from, wall, ends } = gesture;
  gesture = null;
  const line = sketch && (moved ? sketch.ends : squared(sketch.ends[0], from));
  if (draws && line && lengthOf(line) >= SHORTEST_M - 1e-6) draw(line);
  else if (draws) [sketch, selected] = [moved ? null : { ends: [from, from] }, null];
  else if (ends && ends.some((end, at) => lengthOf([end, wall.ends[at]]) > 1e-6)) move(wall, ends);
  else if (tool === "scale" && !moved) sketch = sketch && !sketch.done ? { ends: [sketch.ends[0], from], done: true } : { ends: [from, from] };
  else if (!wall && !moved) selected = null;
  showControls();
  if (sketch?.done) lengthField.focus({ preventScroll: true });
});

for (const type of ["pointercancel", "pointerleave"]) {
  svg.addEventListener(type, () => {
    [cursor, gesture] = [null, null];
    render();
  });
}

function zoom(factor, about = [camera.x, camera.y]) {
  const scale = Math.min(Math.max(camera.scale * factor, 1), 600);
  const [x, y] = [camera.x, camera.y].map((middle, axis) => about[axis] + ((middle - about[axis]) * camera.scale) / scale);
  camera = { x, y, scale };
  render();
}

svg.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return; // The wheel alone scrolls the page.
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, pointAt(svg, camera, event));
});

svg.addEventListener("keydown", (event) => {
  const [wall, step] = [selectedWall(), Number(byId("plan-step").value)];
  const shift = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowDown: [0, -step], ArrowUp: [0, step] }[event.key];
  if (event.ctrlKey || event.metaKey) return;
  if (/^[\d.,]$/.test(event.key)) {
    lengthField.value = "";
    lengthField.focus({ preventScroll: true }); // The digit lands there.
  } else if (["Delete", "Backspace"].includes(event.key)) erase();
  else if (event.key === "Escape") {
    [selected, gesture] = [null, null];
    use(tool);
  } else if (shift && wall) {
    event.preventDefault();
    move(wall, wall.ends.map((end) => end.map((value, axis) => value + shift[axis])));
  }
});

function typedLength(text) {
  if (tool === "scale") {
    const length = Number(text.replace(",", "."));
    if (!(sketch?.done && length > 0 && lengthOf(sketch.ends) > 0)) return say("errors", [words.badLength], "plan-erase");
    hush();
    scaleImage(sketch.ends[0], length / lengthOf(sketch.ends));
    camera = null;
    use("draw");
  } else if (sketch) {
    const [[x, y]] = sketch.ends;
    draw(lengthOf(sketch.ends) ? sketch.ends : [[x, y], [x + 1, y]], text);
  } else resize({ length: text });
}

lengthField.addEventListener("keydown", ({ key }) => {
  const text = lengthField.value.trim();
  if (key === "Enter" || key === "Escape") svg.focus({ preventScroll: true });
  if (key === "Enter" && text) typedLength(text);
});
thicknessField.addEventListener("change", () => tool === "select" && selected && resize({ thickness: thicknessField.value }));

const CLICKS = {
  "plan-erase": erase,
  "plan-in": () => zoom(1.3),
  "plan-out": () => zoom(1 / 1.3),
  "plan-fit": fit,
  "plan-copy": () => send("copy_storey", () => ({ storey: storey() }), { control: "plan-copy" }),
  "plan-mirror": () => {
    const asked = () => ({ axis: byId("plan-axis").value, position: byId("plan-position").value || mirrorLine() });
    send("mirror", asked, { then: fit, control: "plan-copy" });
  },
  "plan-no-image": () => {
    setImage(null);
    use("draw");
  },
};

drawing.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.tool) use(button.dataset.tool);
  else CLICKS[button?.id]?.();
});

byId("plan-axis").addEventListener("change", showControls);
byId("plan-storey").addEventListener("change", ({ target: { value } }) => {
  change(() => (state.house.storey = Number(value)));
  showControls();
});
byId("plan-image").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  target.value = "";
  hush();
  try {
    if (file) await openImage(file);
  } catch {
    return say("errors", [words.badImage], "plan-copy");
  }
  camera = null;
  if (image) use("scale");
});

// The wall whose row is being edited stands out on the plan.
document.addEventListener("focusin", ({ target }) => {
  const [kind, sheet, row] = target.id.split("-");
  if (!plan || kind !== "cell" || Number(sheet) !== plan.sheet) return;
  const wall = plan.walls.find((each) => each.row === Number(row) + 1 && each.storey === storey());
  selected = wall ? { wall, fixed: 0 } : null;
  showControls();
});

new ResizeObserver(render).observe(svg);
