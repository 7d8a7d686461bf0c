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
  if (["text", "textarea"].includes(focused?.type)) focused.setSelectionRange(selectionStart, selectionEnd);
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
  for (const control of document.querySelectorAll(".doubtful")) control.classList.remove("doubtful");
  const notes = new Map();
  for (const [id, text] of Object.entries({ ...doubts, ...remedies })) {
    const control = byId(id);
    if (!control) continue;
    const sheet = control.closest(".sheet");
    const key = sheet ? sheet.id + text : id;
    if (!notes.has(key)) {
      const properties = { id: `remark-${notes.size}`, className: id in remedies ? "remedy" : "doubt" };
      notes.set(key, element("p", properties, sheet && id in remedies ? `${control.ariaLabel}: ${text}` : text));
      const place = sheet?.querySelector(".cell-notes") ?? control.closest(".column") ?? control.closest(".field");
      place.append(notes.get(key));
    }
    if (sheet) sheet.open = true;
    if (id in remedies) control.setAttribute("aria-invalid", "true");
    else if (sheet) control.classList.add("doubtful");
    control.setAttribute("aria-describedby", `${notes.get(key).id} ${control.dataset.help ?? ""}`.trim());
  }
}

export function goTo(id) {
  const target = byId(id);
  if (!target) return;
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.closest("details")?.setAttribute("open", "");
  target.focus({ preventScroll: true });
  if (id.startsWith("cell-")) target.select?.();
  target.scrollIntoView({ block: target.matches("section, h2") ? "start" : "nearest", inline: "nearest" });
}

export function listHouses(houses) {
  const list = byId("earlier");
  if (!list) return;
  list.hidden = !houses.length;
  const options = houses.map(({ key, house, time }) => {
    const when = new Date(time).toLocaleString(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });
    return element("option", { value: key }, `${house.name || document.body.dataset.unnamed} · ${when}`);
  });
  list.firstChild.after(...options);
}
