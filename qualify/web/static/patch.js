// Bringing a region up to date in place. Its controls stay the same elements, so that an answer that comes
// while the user types, clicks or has a menu open disturbs none of that.
//
//   data-unloaded     the answer does not have this element's content
//   data-refused      on a form: it shows why its value was not saved, until an answer is data-answered for it
//   data-renumbered   the fields in here now stand for other items, so nothing typed in them holds

const CONTROLS = "input:not([type=hidden]), textarea, select";

function patchAttributes(old, fresh) {
  // Whether a fold is open is the user's to say.
  const isOurs = (name) => name !== "open";
  for (const name of old.getAttributeNames().filter(isOurs)) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const name of fresh.getAttributeNames().filter(isOurs)) {
    if (old.getAttribute(name) !== fresh.getAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
  }
}

function twinsOf(old, fresh) {
  const left = new Set(old.childNodes);
  const byId = new Map([...old.children].filter((child) => child.id).map((child) => [child.id, child]));
  const unnamed = Map.groupBy([...left].filter((node) => !node.id), (node) => node.nodeName);
  const pairs = [...fresh.childNodes].map((node) => {
    const twin = node.id ? byId.get(node.id) : unnamed.get(node.nodeName)?.shift();
    left.delete(twin);
    return [twin, node];
  });
  return { pairs, left };
}

function patchChildren(old, fresh, unsaved) {
  const { pairs, left } = twinsOf(old, fresh);
  for (const node of left) node.remove();
  // Moving an element would take its focus, so only text is moved past one.
  let previous = null;
  for (const [twin, node] of pairs) {
    const next = previous ? previous.nextSibling : old.firstChild;
    const isInPlace = twin?.nodeType === Node.ELEMENT_NODE && twin === firstElementFrom(next);
    if (!isInPlace && twin !== next) old.insertBefore(twin ?? node, next);
    if (twin) patch(twin, node, unsaved);
    previous = twin ?? node;
  }
}

function firstElementFrom(node) {
  return node?.nodeType === Node.ELEMENT_NODE ? node : node?.nextElementSibling;
}

function stateOf(form) {
  return [...form.querySelectorAll(CONTROLS)].map(({ id, value, checked }) => ({ id, value, checked }));
}

function patchForm(old, fresh, unsaved) {
  if (old.hasAttribute("data-refused") && !fresh.hasAttribute("data-answered")) return;
  const typedIn = [...old.querySelectorAll(CONTROLS)].filter((control) => unsaved.has(control.id));
  const wanted = stateOf(typedIn.length ? old : fresh);
  patchAttributes(old, fresh);
  patchChildren(old, fresh, unsaved);
  old.toggleAttribute("data-unsaved", typedIn.some((control) => control.name !== "unit"));
  for (const { id, value, checked } of wanted) {
    const control = document.getElementById(id);
    if (control?.matches("[type=radio], [type=checkbox]")) control.checked = checked && control.value === value;
    else if (control && control.value !== value) control.value = value;
  }
}

export function patch(old, fresh, unsaved) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const controls = () => [...old.querySelectorAll(CONTROLS)];
  if (fresh.hasAttribute("data-renumbered")) {
    for (const control of controls()) unsaved.delete(control.id);
    old.replaceChildren(...fresh.childNodes);
    patchAttributes(old, fresh);
  } else if (fresh.hasAttribute("data-unloaded") && controls().some((control) => unsaved.has(control.id))) {
    patchAttributes(old, fresh);
  } else if (old.matches("form")) {
    patchForm(old, fresh, unsaved);
  } else {
    patchAttributes(old, fresh);
    patchChildren(old, fresh, unsaved);
  }
}
