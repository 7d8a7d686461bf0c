// Putting the program's answers on the screen. Users' text is set as text; only the program's own HTML is parsed.

/** Return the element with this id, or null. */
export function byId(id) {
  return document.getElementById(id);
}

function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** Replace a region's HTML, and keep its open parts, its scrolled tables, the focus and the caret. */
export function replace(region, html) {
  const openStates = [...region.querySelectorAll("details[id]")].map((part) => [part.id, part.open]);
  const scrollPositions = [...region.querySelectorAll(".scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
  const hasFocus = region.contains(document.activeElement);
  const { id: focusedId, selectionStart, selectionEnd } = hasFocus ? document.activeElement : {};

  region.innerHTML = html;

  for (const [id, isOpen] of openStates) {
    const part = byId(id);
    if (part) part.open = isOpen;
  }
  for (const [index, box] of region.querySelectorAll(".scroll").entries()) {
    const position = scrollPositions[index];
    if (position) box.scrollTo(...position);
  }
  const focused = focusedId ? byId(focusedId) : null;
  if (!focused) return;
  focused.focus({ preventScroll: true });
  const hasCaret = focused.type === "text" || focused.type === "textarea";
  if (hasCaret) focused.setSelectionRange(selectionStart, selectionEnd);
}

/**
 * Show `lines` in place of the last notice of this `kind`: what an action did, or why it failed.
 *
 * The notice stands under the element whose id is `control`. If that is gone, it stands over the view.
 */
export function say(kind, lines, control = "") {
  byId(kind)?.remove();
  if (!lines.length) return;
  const paragraphs = lines.map((line) => element("p", {}, line));
  const notice = element("div", { id: kind, className: "notice" }, ...paragraphs);
  notice.setAttribute("role", kind === "errors" ? "alert" : "status");

  const source = byId(control);
  const anchor = source?.closest(".buttons, .heading, .bar") ?? source;
  if (anchor && !anchor.matches(".bar, .bar *")) anchor.after(notice);
  else byId("notices").append(notice);
  if (control) notice.scrollIntoView({ block: "nearest" });
}

/** Remove the last action's errors and messages. */
export function hush() {
  say("errors", []);
  say("messages", []);
}

/** Replace the results with the reason why there are none, and a button to try again. */
export function fail(message) {
  const again = element("button", { id: "again" }, document.body.dataset.again);
  again.dataset.action = "";
  const reason = element("p", {}, message);
  const notice = element("div", { id: "failure", className: "refusal" }, reason, again);
  notice.setAttribute("role", "alert");
  byId("results").replaceChildren(notice);
}

/**
 * Mark the invalid and the doubtful controls. `remedies` and `doubts` map a control's id to the text for it.
 *
 * A field's note stands under it. A cell's stands under its sheet, where cells with the same text share one.
 */
export function mark(remedies, doubts) {
  clearMarks();
  const notes = new Map();
  for (const [id, text] of Object.entries({ ...doubts, ...remedies })) {
    const control = byId(id);
    if (!control) continue;
    const isInvalid = id in remedies;
    const sheet = control.closest(".sheet");
    const key = sheet ? sheet.id + text : id;
    if (!notes.has(key)) {
      const properties = { id: `remark-${notes.size}`, className: isInvalid ? "remedy" : "doubt" };
      const namesCell = sheet && isInvalid;
      const note = element("p", properties, namesCell ? `${control.ariaLabel}: ${text}` : text);
      const place = sheet?.querySelector(".cell-notes") ?? control.closest(".column") ?? control.closest(".field");
      place.append(note);
      notes.set(key, note);
    }
    if (sheet) sheet.open = true;
    if (isInvalid) control.setAttribute("aria-invalid", "true");
    else if (sheet) control.classList.add("doubtful");
    const noteId = notes.get(key).id;
    const helpId = control.dataset.help ?? "";
    control.setAttribute("aria-describedby", `${noteId} ${helpId}`.trim());
  }
}

function clearMarks() {
  for (const note of document.querySelectorAll(".remedy, .doubt")) note.remove();
  for (const control of document.querySelectorAll("[aria-describedby*=remark-]")) {
    control.removeAttribute("aria-invalid");
    control.setAttribute("aria-describedby", control.dataset.help ?? "");
  }
  for (const control of document.querySelectorAll(".doubtful")) control.classList.remove("doubtful");
}

/** Focus the element with this id and scroll to it, if there is one. */
export function goTo(id) {
  const target = byId(id);
  if (!target) return;
  if (target.tabIndex < 0) target.tabIndex = -1; // Setting the attribute lets any element take the focus.
  target.closest("details")?.setAttribute("open", "");
  target.focus({ preventScroll: true });
  if (id.startsWith("cell-")) target.select?.();
  const block = target.matches("section, h2") ? "start" : "nearest";
  target.scrollIntoView({ block, inline: "nearest" });
}

/** Fill the list of earlier houses, if the view has one. It is hidden when there are no houses. */
export function listHouses(houses) {
  const list = byId("earlier");
  if (!list) return;
  list.hidden = !houses.length;
  // The first option is the list's label. If it were taken out even for a moment, the browser would select another.
  const [label, ...others] = list.options;
  const oldHouses = others.filter((option) => option.value !== "forget");
  for (const option of oldHouses) option.remove();
  label.after(...houses.map(houseOption));
}

function houseOption({ key, time, name = document.body.dataset.unnamed }) {
  const language = document.documentElement.lang;
  const when = new Date(time).toLocaleString(language, { dateStyle: "medium", timeStyle: "medium" });
  return element("option", { value: key }, `${name} · ${when}`);
}
