// Putting the program's answers on the screen. Users' text is set as text; only the program's own HTML is parsed.

export const byId = (id) => document.getElementById(id);

// Replace a region, and keep its open parts, its scrolled tables and the focus.
export function replace(region, html) {
  const opened = [...region.querySelectorAll("details[id]")].map((part) => [part.id, part.open]);
  const scrolled = [...region.querySelectorAll(".scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
  const focused = region.contains(document.activeElement) && document.activeElement.id;
  region.innerHTML = html;
  for (const [id, open] of opened) if (byId(id)) byId(id).open = open;
  region.querySelectorAll(".scroll").forEach((box, at) => scrolled[at] && box.scrollTo(...scrolled[at]));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

function paragraph(text, className = "") {
  return Object.assign(document.createElement("p"), { textContent: text, className });
}

export function say(id, lines) {
  const close = Object.assign(document.createElement("button"), { textContent: "✕", onclick: () => say(id, []) });
  close.ariaLabel = document.body.dataset.close;
  byId(id).replaceChildren(...lines.map((line) => paragraph(line)), ...(lines.length ? [close] : []));
}

// A field's remedy stands under it, and a cell's under its sheet.
export function mark(remedies) {
  for (const note of document.querySelectorAll(".remedy")) note.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.setAttribute("aria-describedby", byId(`${control.id}-unit`)?.id ?? "");
  }
  const notes = new Map();
  for (const [id, remedy] of Object.entries(remedies)) {
    const control = byId(id);
    if (!control) continue;
    const sheet = control.closest(".sheet");
    const key = sheet ? sheet.id + remedy : id;
    if (!notes.has(key)) {
      const note = paragraph(sheet ? `${control.ariaLabel}: ${remedy}` : remedy, "remedy");
      note.id = `remedy-${notes.size}`;
      notes.set(key, note);
      (sheet?.querySelector(".cell-notes") ?? control.closest(".field")).append(note);
    }
    if (sheet) sheet.open = true;
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", notes.get(key).id);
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

// In a sheet, the up and down arrows and Enter move between rows, and the column's help shows below.
document.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (!step || !event.target.id.startsWith("cell-")) return;
  const [, sheet, row, column] = event.target.id.split("-");
  const next = byId(`cell-${sheet}-${Number(row) + step}-${column}`);
  event.preventDefault();
  next?.focus();
  next?.select();
});

document.addEventListener("focusin", ({ target }) => {
  if (target.id.startsWith("cell-")) target.closest(".sheet").querySelector(".cell-help").textContent = target.title;
});
