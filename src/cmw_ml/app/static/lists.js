// The keyboard in a closed list. A browser chooses an option at each letter and each arrow. Here a choice can rewrite
// the sheets, so a typed name counts only once it is complete, and the keys that move the focus choose nothing.

import { typesCharacter } from "./held_keys.js";
import { byId } from "./screen.js";
import { inTurn } from "./tab.js";

const PAUSE_MS = 900; // A name is complete after this pause.
const MOVING_KEYS = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "Home", "End", "PageUp", "PageDown"];
const MODIFIER_KEYS = ["Shift", "CapsLock", "Dead", "AltGraph"];

let typing = null; // The list's `id`, its value `before`, the `text` so far, and the `value` that this names.
let pauseTimer;

function simplified(text) {
  const withoutAccents = text.normalize("NFD").replace(/\p{Mark}/gu, "");
  return withoutAccents.toLowerCase();
}

// Return the first option that starts with the text, or else the first that contains it.
function optionNamed(list, text) {
  const wanted = simplified(text);
  const options = [...list.options];
  const startsWithText = (option) => simplified(option.text).startsWith(wanted);
  const containsText = (option) => simplified(option.text).includes(wanted);
  return options.find(startsWithText) ?? options.find(containsText);
}

// Until the name is complete, the results are dimmed and other work waits.
function startName(list) {
  typing = { id: list.id, before: list.value, text: "" };
  const completion = new Promise((resolve) => {
    typing.onComplete = resolve;
  });
  inTurn(() => completion);
}

function typeCharacter(list, character) {
  if (!typing) startName(list);
  typing.text += character;
  typing.value = optionNamed(list, typing.text)?.value ?? typing.before;
  list.value = typing.value;
  clearTimeout(pauseTimer);
  pauseTimer = setTimeout(completeName, PAUSE_MS);
}

function completeName() {
  if (!typing) return;
  const { id, before, value, onComplete } = typing;
  typing = null;
  clearTimeout(pauseTimer);
  onComplete();
  const list = byId(id);
  if (!list) return;
  list.value = value;
  if (value === before) return;
  for (const type of ["input", "change"]) list.dispatchEvent(new Event(type, { bubbles: true }));
}

/** Choose the option whose name was being typed, if this key ends the name. Escape drops it. */
export function completeNameAt(event) {
  if (!typing || typesCharacter(event) || MODIFIER_KEYS.includes(event.key)) return;
  if (event.key === "Escape") typing.value = typing.before;
  completeName();
}

/** Handle a key in a list. Space and Alt+Down still open it. */
export function onListKey(event) {
  const { target: list, key } = event;
  const opensList = key === " " && !typing;
  if (typesCharacter(event) && !opensList) {
    event.preventDefault();
    typeCharacter(list, key);
    return;
  }
  if (event.altKey || !MOVING_KEYS.includes(key)) return;
  const isCell = list.id.startsWith("cell-");
  const isMenu = list.matches("[data-action], #earlier"); // Each of its options is an action.
  if (isCell || isMenu) event.preventDefault();
  if (isMenu) list.showPicker?.();
}

// A list that is only being drawn again loses the focus too, but its name goes on.
document.addEventListener("pointerdown", completeName, true);
document.addEventListener("focusin", ({ target }) => {
  if (target.id !== typing?.id) completeName();
});
