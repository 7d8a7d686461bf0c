// The plan editor: it receives the program's plan, and connects the keyboard, the fields and the buttons.
//
// plan_state.js holds its state, plan_view.js shows it, plan_picture.js makes the SVG, plan_pointer.js handles the
// pointer, plan_sizes.js the typed sizes, and plan_edits.js sends the changes to the program.

import { copyStorey, eraseSelected, mirror, moveWall, removeStorey } from "./plan_edits.js";
import "./plan_pointer.js";
import "./plan_sizes.js";
import { currentStorey, editor, select, selectedWall } from "./plan_state.js";
import { drawing, fit, lengthField, render, showControls, svg, texts, useTool, zoom } from "./plan_view.js";
import { byId, hush, replace, say } from "./screen.js";
import { change, state } from "./tab.js";
import { image, openImage, setImage } from "./underlay.js";

const BUTTON_ZOOM = 1.3;
const ARROW_DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const BUTTON_ACTIONS = {
  "plan-erase": eraseSelected,
  "plan-in": () => zoom(BUTTON_ZOOM),
  "plan-out": () => zoom(1 / BUTTON_ZOOM),
  "plan-fit": fit,
  "plan-copy": copyStorey,
  "plan-remove-storey": removeStorey,
  "plan-mirror": mirror,
  "plan-no-image": removeImage,
};

function receivePlan({ detail: plan }) {
  editor.plan = plan;
  drawing.hidden = !plan;
  if (!plan) return;
  replace(byId("checks-now"), plan.checks);
  byId("house-title").textContent = plan.title;

  const isAnotherHouse = editor.houseToken !== state.house.token;
  if (isAnotherHouse || !editor.tool) {
    editor.houseToken = state.house.token;
    editor.camera = null;
    editor.selected = null;
    editor.tool = plan.walls.length ? "select" : "draw";
  }
  showControls();
}

function onPlanKey(event) {
  if (event.ctrlKey || event.metaKey) return;
  const { key } = event;
  const startsNumber = /^[\d.,]$/.test(key);
  if (startsNumber) {
    lengthField.focus({ preventScroll: true }); // The browser then types the digit into that field.
    lengthField.select();
  } else if (key === "Delete" || key === "Backspace") {
    eraseSelected();
  } else if (key === "Escape") {
    editor.selected = null;
    editor.gesture = null;
    useTool(editor.tool);
  } else if (ARROW_DIRECTIONS[key]) {
    nudgeSelected(event);
  }
}

// An arrow key moves the selected wall by one step of the grid.
function nudgeSelected(event) {
  const wall = selectedWall();
  if (!wall) return;
  event.preventDefault();
  const gridStep = Number(byId("plan-step").value);
  const [right, up] = ARROW_DIRECTIONS[event.key];
  const ends = wall.ends.map(([x, y]) => [x + right * gridStep, y + up * gridStep]);
  moveWall(wall, ends);
}

function onClick({ target }) {
  const button = target.closest("button");
  if (!button) return;
  const action = BUTTON_ACTIONS[button.id];
  if (button.dataset.tool) useTool(button.dataset.tool);
  else if (action) action();
}

function chooseStorey({ target }) {
  const storey = Number(target.value);
  change(() => {
    state.house.storey = storey;
  });
  showControls();
}

async function chooseImage({ target }) {
  const [file] = target.files;
  target.value = "";
  hush();
  try {
    if (file) await openImage(file);
  } catch {
    say("errors", [texts.badImage], "plan-copy");
    return;
  }
  editor.camera = null;
  if (image) useTool("scale");
}

function removeImage() {
  setImage(null);
  useTool("draw");
}

// The wall whose row is being edited stands out on the plan.
function selectWallOfCell({ target }) {
  const { plan } = editor;
  const [kind, sheet, row] = target.id.split("-");
  const isWallCell = plan && kind === "cell" && Number(sheet) === plan.sheet;
  if (!isWallCell) return;
  const rowNumber = Number(row) + 1;
  const wall = plan.walls.find((each) => each.row === rowNumber && each.storey === currentStorey());
  if (wall) select(wall);
  else editor.selected = null;
  showControls();
}

document.addEventListener("plan", receivePlan);
document.addEventListener("focusin", selectWallOfCell);
svg.addEventListener("keydown", onPlanKey);
drawing.addEventListener("click", onClick);
byId("plan-axis").addEventListener("change", showControls);
byId("plan-storey").addEventListener("change", chooseStorey);
byId("plan-image").addEventListener("change", chooseImage);
new ResizeObserver(render).observe(svg);
