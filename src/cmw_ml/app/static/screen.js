// Putting the program's answers on the screen. Users' text is set as text; only the program's own HTML is parsed.

export const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Replace a region, and keep its open parts, its scrolled tables, the focus and the caret.
export function replace(region, html) {
  const opened = [...region.querySelectorAll("details[id]")].map((part) => [part.id, part.open]);
  const scrolled = [...region.querySelectorAll(".scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
  const { id, selectionStart, selectionEnd } = region.contains(document.activeElement) ? document.activeElement : {};
  region.innerHTML = html;
  for (const [part, open] of opened) if (byId(part)) byId(part).open = open;
  region.querySelectorAll(".scroll").forEach((box, at) => scrolled[at] && box.scrollTo(...scrolled[at]));
  const focused = id && byId(id);
  if (focused) focused.focus({ preventScroll: true });
  if (focused?.type === "text") focused.setSelectionRange(selectionStart, selectionEnd);
}

// What an action did, or why it failed, stands under its control. If that is gone, it stands over the view.
export function say(kind, lines, control = "") {
  byId(kind)?.remove();
  if (!lines.length) return;
  const notice = element("div", { id: kind, className: "notice" }, ...lines.map((line) => element("p", {}, line)));
  notice.setAttribute("role", kind === "errors" ? "alert" : "status");
  const anchor = byId(control)?.closest(".buttons, .heading, .bar") ?? byId(control);
  if (anchor && !anchor.matches(".bar, .bar *")) anchor.after(notice);
  else byId("notices").append(notice);
  if (control) notice.scrollIntoView({ block: "nearest" });
}

export function hush() {
  for (const kind of ["errors", "messages"]) say(kind, []);
}

// It stands in place of results that could not be had.
export function fail(message) {
  const again = element("button", { id: "again" }, document.body.dataset.again);
  again.dataset.action = "";
  const notice = element("div", { id: "failure", className: "refusal" }, element("p", {}, message), again);
  notice.setAttribute("role", "alert");
  byId("results").replaceChildren(notice);
}

// A field's remedy or doubt stands under it, and a cell's under its sheet.
export function mark(remedies, doubts) {
  for (const note of document.querySelectorAll(".remedy, .doubt")) note.remove();
  for (const control of document.querySelectorAll("[aria-describedby*=remark-]")) {
    control.removeAttribute("aria-invalid");
    control.setAttribute("aria-describedby", control.dataset.help ?? "");
  }
  const notes = new Map();
  for (const [id, text] of Object.entries({ ...doubts, ...remedies })) {
    const control = byId(id);
    if (!control) continue;
    const sheet = control.closest(".sheet");
    const key = sheet ? sheet.id + text : id;
    if (!notes.has(key)) {
      const properties = { id: `remark-${notes.size}`, className: id in remedies ? "remedy" : "doubt" };
      notes.set(key, element("p", properties, sheet ? `${control.ariaLabel}: ${text}` : text));
      const place = sheet?.querySelector(".cell-notes") ?? control.closest(".column") ?? control.closest(".field");
      place.append(notes.get(key));
    }
    if (sheet) sheet.open = true;
    if (id in remedies) control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", `${notes.get(key).id} ${control.dataset.help ?? ""}`.trim());
  }
}

export function goTo(id) {
  const target = byId(id);
  if (!target) return;
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.closest("details")?.setAttribute("open", "");
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: target.matches("section, h2") ? "start" : "nearest", inline: "nearest" });
}

// In a sheet, the up and down arrows and Enter move between rows. In a cell with a list, the arrows are the list's.
document.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (!step || !event.target.id.startsWith("cell-") || (event.target.list && event.key !== "Enter")) return;
  const [, sheet, row, column] = event.target.id.split("-");
  const next = byId(`cell-${sheet}-${Number(row) + step}-${column}`);
  event.preventDefault();
  next?.focus();
  next?.select();
});

document.addEventListener("focusin", ({ target }) => {
  if (target.id.startsWith("cell-")) target.closest(".sheet").querySelector(".cell-help").textContent = target.title;
});
