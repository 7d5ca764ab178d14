// Live forms, slow regions, dropped files and progress. qualify/web/__init__.py lists the attributes.

import { focusMarked, replaceRegions, sending } from "./regions.js";

const LIVE = { "X-Live": "1" };
const NO_ANSWER =
  "The workbench does not answer, so nothing was saved. Its window may have been closed. " +
  "Start it again with qualify open; it then has a new address.";

// One request at a time: each change must name the digest that the one before it left.
let queue = Promise.resolve();
let waiting = 0;

function showProgress(text) {
  document.getElementById("progress").textContent = text ? `${text}…` : "";
  document.body.toggleAttribute("data-working", Boolean(text));
}

function showAlert(text) {
  const notice = document.createElement("p");
  notice.className = "notice bad";
  notice.textContent = text;
  document.getElementById("alert").replaceChildren(...(text ? [notice] : []));
}

function inTurn(busy, work) {
  if (waiting++ === 0) showProgress(busy);
  queue = queue
    .then(() => showProgress(busy))
    .then(work)
    .catch(() => showAlert(NO_ANSWER))
    .finally(() => {
      if (--waiting === 0) showProgress("");
    });
  return queue;
}

async function show(answer) {
  const nextPage = answer.headers.get("X-Go-To") ?? (answer.redirected && answer.url);
  if (nextPage) {
    // The next page would not load if only its fragment differed.
    const isHere = new URL(nextPage, location).href.split("#")[0] === location.href.split("#")[0];
    location.assign(nextPage);
    if (isHere && nextPage.includes("#")) location.reload();
    return new Promise(() => {});
  }
  const text = await answer.text();
  if (answer.headers.get("Content-Type")?.startsWith("text/html")) replaceRegions(text);
  else if (!answer.ok) showAlert(text);
}

// Replace the regions of this page with those at an address.
export function load(address, busy = "Loading") {
  return inTurn(busy, async () => show(await fetch(address, { headers: LIVE })));
}

function send(form, submitter) {
  const fields = new FormData(form, submitter);
  const address = new URL(submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? "", location);
  const markSaved = sending(form);
  for (const input of form.querySelectorAll("[data-drop] input[type=file]")) input.value = "";
  return inTurn(form.dataset.busy ?? "Saving", async () => {
    const seen = document.getElementById("dossier-head")?.dataset.seen;
    if (seen && fields.has("seen")) fields.set("seen", seen);
    const request = { headers: LIVE };
    if (form.getAttribute("method")?.toLowerCase() === "post") Object.assign(request, { method: "POST", body: fields });
    else address.search = new URLSearchParams(fields);
    const answer = await fetch(address, request).catch(() => null);
    form.toggleAttribute("data-unsaved", !answer?.ok);
    if (!answer) return showAlert(NO_ANSWER);
    if (answer.ok) markSaved();
    showAlert("");
    await show(answer);
  });
}

// A second press of a button, while the first is at work, must not sign or add twice.
const submitted = new WeakSet();

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") === "dialog") return;
  if (!form.hasAttribute("data-live")) return showProgress(form.dataset.busy ?? "Working");
  event.preventDefault();
  if (submitted.has(form)) return;
  submitted.add(form);
  send(form, event.submitter).finally(() => submitted.delete(form));
});

document.addEventListener("change", (event) => {
  const form = event.target.form;
  if (form?.dataset.live === "change") send(form);
  else if (form?.hasAttribute("data-drop") && event.target.files?.length) form.requestSubmit();
});

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-dismiss]")) showAlert("");
  if (event.target.closest("[data-refresh]")) load(location.href);
  const link = event.target.closest("a[href]");
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || link?.target;
  if (!link || event.defaultPrevented || opensElsewhere || link.hasAttribute("download") || link.hash) return;
  showProgress(link.dataset.busy ?? "Loading");
});

function markDropZone(event) {
  const zone = event.type === "dragover" ? event.target.closest?.("[data-drop]") : null;
  for (const each of document.querySelectorAll("[data-drop]")) each.classList.toggle("over", each === zone);
}

document.addEventListener("dragleave", markDropZone);
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault(); // or the browser would leave the page to show the file
  markDropZone(event);
});
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  markDropZone(event);
  const zone = event.target.closest("[data-drop]");
  if (!zone) return;
  zone.querySelector("input[type=file]").files = event.dataTransfer.files;
  zone.requestSubmit();
});

// One after the other, so that what the user sends does not wait behind them all.
function loadSlowRegions() {
  const region = document.querySelector("[data-load]");
  if (!region) return;
  const address = region.dataset.load;
  region.removeAttribute("data-load");
  load(address, region.dataset.busy);
}

document.addEventListener("regions-replaced", loadSlowRegions);
window.addEventListener("focus", () => {
  // The user may come back from Excel or an editor. The address is read in turn, after any change of our own.
  const head = () => document.querySelector("[data-watch]");
  if (head()) inTurn("", async () => show(await fetch(head().dataset.watch, { headers: LIVE })));
  for (const region of document.querySelectorAll("[data-reload]")) region.dataset.load = region.dataset.reload;
  loadSlowRegions();
});
window.addEventListener("pageshow", (event) => {
  if (event.persisted) location.reload(); // a page from the browser's memory may show an old verdict
});
loadSlowRegions();
focusMarked(document);
