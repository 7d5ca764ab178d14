// The dossier's form: which questions and folds the page has, and going to a field without leaving the page.

const fields = document.getElementById("fields");
const showForm = document.getElementById("show");

const placesOf = (selector) => [...fields.querySelectorAll(selector)].map((element) => element.dataset.place);

// What the next request to show the page adds to its fields.
let extras = [];

function show(...more) {
  extras = more;
  showForm.querySelector("input").dispatchEvent(new Event("change", { bubbles: true }));
  extras = [];
}

document.addEventListener("formdata", (event) => {
  for (const place of placesOf(".entry.question")) event.formData.append("asked", place);
  for (const place of placesOf("details[open], [data-new]")) event.formData.append("unfolded", place);
  for (const [name, value] of extras) event.formData.append(name, value);
});

const hasUnloadedFold = () => fields.querySelector("details[open] > [data-unloaded]") !== null;

fields.addEventListener("toggle", () => hasUnloadedFold() && show(), { capture: true });

function goTo(place) {
  const question = [...fields.querySelectorAll(".entry.question")].find((each) => each.dataset.place === place);
  const control = question?.querySelector("input:not([type=hidden]), select, textarea");
  if (!control) return show(["focus", place]);
  control.focus({ preventScroll: true });
  question.scrollIntoView({ block: "center" });
}

const isWorking = () => document.body.hasAttribute("data-working");

// Or the user would go on to sign a report without it.
function mayLeave() {
  if (document.getElementById("new-bound")?.value) return confirm("The requirement is not added yet. Leave without it?");
  if (fields.querySelector(".entry:is([data-refused], [data-unsaved])")) return confirm("A value is not saved. Leave without it?");
  return true;
}

// The click that leaves the page also ends the last field. If that cannot be saved, the user stays to see why.
function leaveOnceSaved(address) {
  const countOfErrors = () => document.querySelectorAll("[data-refused], #alert > *").length;
  const before = countOfErrors();
  const observer = new MutationObserver(() => {
    if (isWorking()) return;
    observer.disconnect();
    if (countOfErrors() <= before && mayLeave()) location.assign(address);
  });
  observer.observe(document.body, { attributeFilter: ["data-working"] });
}

// These come before the frame's listeners, which would load a page and lose what was typed.
document.addEventListener(
  "click",
  (event) => {
    if (event.target.closest("[data-refresh]")) {
      event.stopPropagation();
      return show(["newest", "1"]);
    }
    const link = event.target.closest("a[href]");
    if (!link || link.hash || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.pathname === new URL(showForm.dataset.fieldAddress, location).pathname) {
      event.preventDefault();
      goTo(new URL(link.href).searchParams.get("place"));
    } else if (isWorking()) {
      event.preventDefault();
      leaveOnceSaved(link.href);
    } else if (!mayLeave()) {
      event.preventDefault();
    }
  },
  { capture: true },
);

// Enter in a field that was changed gives a change and a submit, and one request is enough.
let justChanged = null;

fields.addEventListener("submit", (event) => {
  const form = event.target;
  if (form === justChanged && event.submitter?.hidden) return event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) event.preventDefault();
  if (!form.dataset.adds) return;
  event.preventDefault();
  const name = form.elements.entry?.value.trim();
  const place = JSON.stringify([...JSON.parse(form.dataset.adds), ...(name ? [name] : [])]);
  const places = [form.dataset.alsoUnfolds, place].filter(Boolean);
  show(...places.map((each) => ["focus", each]));
  form.reset();
});

fields.addEventListener("input", (event) => {
  const control = event.target;
  control.form?.elements.leave_out?.classList.add("spent");
  // A number, and a word such as "fit", stand in place of each other.
  if (!control.form?.querySelector(".instead") || control.name === "unit") return;
  for (const box of control.form.querySelectorAll(".instead input")) {
    if (box !== control) box.checked = false;
  }
  if (control.checked) control.form.elements.text.value = "";
});

function offerFittingUnits() {
  const fitting = document.getElementById("new-metric").selectedOptions[0].dataset.units.split(" ");
  const units = document.getElementById("new-unit");
  for (const option of units.options) option.hidden = option.disabled = !fitting.includes(option.value);
  if (!fitting.includes(units.value)) units.value = fitting[0];
}

fields.addEventListener("change", (event) => {
  const control = event.target;
  justChanged = control.form;
  setTimeout(() => (justChanged = null));
  if (control.id === "new-metric") offerFittingUnits();
  // A unit is saved with its number.
  if (control.name === "unit" && control.form.elements.text?.value === "") event.stopPropagation();
});

document.addEventListener("regions-replaced", () => {
  offerFittingUnits();
  if (hasUnloadedFold() && !document.querySelector("#alert *")) show();
});
offerFittingUnits();
