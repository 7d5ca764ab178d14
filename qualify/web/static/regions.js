// Replacing parts of a page with those of an answer, without losing the user's place or typing.

import { patch } from "./patch.js";

const FIELDS = "input[id]:not([type=hidden], [type=file]), textarea[id], select[id]";

// Fields that were changed and not yet saved, by id. The count tells a later change from the one that was sent.
const unsaved = new Map();
let changeCount = 0;

document.addEventListener("input", (event) => {
  if (event.target.matches(FIELDS)) unsaved.set(event.target.id, ++changeCount);
});

// Returns what to call once the form is saved.
export function sending(form) {
  const sent = [...form.elements].map((field) => [field.id, unsaved.get(field.id)]);
  return () => {
    for (const [id, count] of sent) {
      if (unsaved.get(id) === count) unsaved.delete(id);
    }
  };
}

export function focusMarked(root) {
  const marked = root.querySelector("[data-focus]");
  if (!marked) return;
  for (let group = marked.closest("details"); group; group = group.parentElement.closest("details")) {
    group.open = true;
  }
  marked.removeAttribute("data-focus");
  marked.focus({ preventScroll: true });
  marked.scrollIntoView({ block: "center", inline: "center" });
}

function carryOver(old, fresh) {
  const twinOf = (element) => fresh.querySelector(`#${CSS.escape(element.id)}`);
  for (const group of old.querySelectorAll("details[id][open]")) {
    twinOf(group)?.setAttribute("open", "");
  }
  for (const field of old.querySelectorAll(FIELDS)) {
    const twin = twinOf(field);
    if (!twin || !unsaved.has(field.id)) continue;
    if (field.type === "checkbox" || field.type === "radio") twin.checked = field.checked;
    else twin.value = field.value;
  }
}

function replaceRegion(old, fresh) {
  if (old.hasAttribute("data-patch")) return patch(old, fresh, unsaved);
  const scrolled = [old, ...old.querySelectorAll("[id]")]
    .filter((element) => element.scrollTop || element.scrollLeft)
    .map((element) => [element.id, element.scrollLeft, element.scrollTop]);
  carryOver(old, fresh);
  old.replaceWith(fresh);
  for (const [id, left, top] of scrolled) document.getElementById(id)?.scrollTo(left, top);
}

function rememberFocus() {
  const focused = document.activeElement;
  const region = focused.closest("[data-region]");
  const { selectionStart, selectionEnd } = focused;
  return () => {
    if (focused.isConnected) return;
    const twin = document.getElementById(focused.id);
    if (twin) {
      twin.focus({ preventScroll: true });
      if (typeof selectionStart === "number") twin.setSelectionRange?.(selectionStart, selectionEnd);
      return;
    }
    // The control has gone, so the keyboard goes on from where it stood.
    const place = document.getElementById(region?.id) ?? document.getElementById("main");
    place.tabIndex = -1;
    place.focus({ preventScroll: true });
  };
}

export function replaceRegions(html) {
  // In a template, a table row may stand alone.
  const holder = document.createElement("template");
  holder.innerHTML = html;
  const restoreFocus = rememberFocus();
  for (const fresh of holder.content.querySelectorAll("[data-region][id]")) {
    const old = document.getElementById(fresh.id);
    if (old && old !== fresh) replaceRegion(old, fresh);
  }
  restoreFocus();
  focusMarked(document);
  document.dispatchEvent(new Event("regions-replaced"));
}
