// A scanner types a code and Enter, wherever the focus is. The code is acted on, and the Enter presses nothing.

const SLIP = /RS\d{7,}$/i;
const COVER = /(977\d{10,15}|\d{4}-\d{3}[\dX]\(.*\).+)$/i;
const OTHER_CODE = /^[A-Z]{0,6}\d{8,}[A-Z]?$/i;
const PAUSE = 400; // milliseconds without a key that end a code
const SCANNER_SPEED = 80; // milliseconds for each key, at most
const SHORTEST_CODE = 4;
const NOTES_SHOWN = 5;

const notes = document.querySelector("#scans");
let typed = null;
let leaving = null;
let slipUnderWay = null;
let coverUnderWay = null;

function isTypedInto(element) {
  return element.matches("input:not([type=checkbox], [type=radio]), select, textarea");
}

function rememberValue({ target }) {
  if (typed && isTypedInto(target) && !typed.before.has(target)) typed.before.set(target, target.value);
}

function noteKey(event) {
  if (!typed || event.timeStamp - typed.last > PAUSE) {
    typed = { text: "", first: event.timeStamp, focus: event.target, before: new Map() };
  }
  typed.text += event.key;
  typed.last = event.timeStamp;
  rememberValue(event);
}

function takeOutOfTheBoxes(scan, code) {
  for (const [box, value] of scan.before) {
    const typedByHand = box.value.endsWith(code) && scan.text !== code;
    box.value = typedByHand ? box.value.slice(0, -code.length) : value;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
  (scan.focus.isConnected ? scan.focus : document.querySelector("#bench [autofocus]"))?.focus();
}

function addNote(content) {
  notes.prepend(content);
  [...notes.querySelectorAll(":scope > .success")].slice(NOTES_SHOWN).forEach((note) => note.remove());
}

function noteFrom(name, code, address) {
  const note = document.getElementById(name).content.firstElementChild.cloneNode(true);
  note.querySelector("code").textContent = code;
  note.querySelector("a")?.setAttribute("href", address);
  return note;
}

async function post(url, values, code) {
  const body = new URLSearchParams({ ...values, csrfmiddlewaretoken: notes.dataset.token });
  const response = await fetch(url, { method: "POST", body, headers: { "HX-Request": "true" } }).catch(() => null);
  if (!response?.ok || response.redirected) return addNote(noteFrom("scan-failed", code));
  addNote(document.createRange().createContextualFragment(await response.text()));
  if (waiting === 1 && document.querySelector("[data-follows-scans]")) showInPlace((await fetchPage(location.href)).page);
}

function moveSlip(code) {
  const mode = document.querySelector("[name=mode]:checked")?.value ?? "pass";
  // The scanner has read it twice, faster than anyone could have seen what the first reading did.
  if (code === slipUnderWay) return addNote(noteFrom("scan-twice", code));
  slipUnderWay = code;
  inTurn(async () => {
    await post(notes.dataset.url, { code, mode }, code);
    if (slipUnderWay === code) slipUnderWay = null;
  });
}

function hasUnsavedTyping() {
  const boxes = document.querySelectorAll("main form[method=post]:not([data-stays]) :is(input:not([type=hidden]), textarea)");
  return [...boxes].some((box) => isTypedInto(box) ? box.value !== box.defaultValue : box.checked !== box.defaultChecked);
}

// Only once the scanner is quiet, so that no code is cut in two by the change of page.
function leaveFor(address) {
  clearTimeout(leaving);
  leaving = setTimeout(() => {
    const isScanning = typed && performance.now() - typed.last < PAUSE;
    if (isScanning || waiting) return leaveFor(address);
    if (notes) sessionStorage.setItem("scans", notes.innerHTML);
    location.assign(address);
  }, PAUSE / 2);
}

function lookUp(code) {
  const isAtTheDesk = !document.dispatchEvent(new CustomEvent("scan", { detail: code, cancelable: true }));
  if (isAtTheDesk) return;
  const page = notes ? notes.dataset.desk : document.querySelector(".top form[role=search]").action;
  const address = `${page}?${new URLSearchParams({ q: code })}`;
  if (hasUnsavedTyping()) return notes && addNote(noteFrom("scan-held", code, address));
  if (notes && coverUnderWay) addNote(noteFrom("scan-passed", ...coverUnderWay));
  coverUnderWay = [code, address];
  leaveFor(address);
}

function actOn(scan, code) {
  takeOutOfTheBoxes(scan, code);
  const taker = document.querySelector("[data-takes-scans]");
  if (taker && !SLIP.test(code)) inTurn(() => post(taker.action, { code }, code));
  else if (notes && (SLIP.test(code) || scan.focus.matches("[data-scan]") && !COVER.test(code))) moveSlip(code);
  else lookUp(code);
}

// Says whether the Enter belongs to a scan.
function endScan(event) {
  const scan = typed;
  typed = null;
  if (!scan || event.timeStamp - scan.last > PAUSE || scan.text.length < SHORTEST_CODE) return false;
  const box = event.target;
  const isFast = (scan.last - scan.first) / scan.text.length < SCANNER_SPEED;
  const slip = scan.text.match(SLIP)?.[0];
  const cover = scan.text.match(COVER)?.[0];
  if (!isTypedInto(box) || box.matches("[data-scan]")) actOn(scan, slip ?? scan.text);
  else if (isFast && slip) actOn(scan, slip);
  else if (isFast && cover && !box.matches("[name=issn]")) actOn(scan, cover);
  // Any other code stays in its box, and sends the form only where the box is meant for one.
  else return isFast && OTHER_CODE.test(scan.text) && !box.matches("[name=q], [name=barcode], [type=date]");
  return true;
}

// On the window and first, so that no other listener sees a scanner's Enter.
window.addEventListener("keydown", (event) => {
  const isCharacter = event.key?.length === 1 && !event.metaKey && event.altKey === event.ctrlKey;
  if (isCharacter) return noteKey(event);
  if (["Shift", "AltGraph", "CapsLock"].includes(event.key)) return;
  if (event.key === "Enter" && (endScan(event) || leaving)) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  typed = null;
}, true);
window.addEventListener("beforeinput", rememberValue, true);
window.addEventListener("pointerdown", () => (typed = null), true);
window.addEventListener("pageshow", () => (leaving = coverUnderWay = null));

// What the slips in a pile did is still to be read on the page that a cover has led to.
if (notes) notes.innerHTML = sessionStorage.getItem("scans") ?? "";
sessionStorage.removeItem("scans");

for (const choice of document.querySelectorAll("[name=mode]")) {
  if (choice.value === sessionStorage.getItem("mode")) choice.checked = true;
  choice.addEventListener("change", () => sessionStorage.setItem("mode", choice.value));
}

notes?.addEventListener("click", ({ target }) => {
  const note = target.closest(".notice");
  if (target.matches("[data-undo]")) inTurn(() => post(target.dataset.undo, { step: target.value }, ""));
  if (target.matches("[data-undo], [data-dismiss]")) note.remove();
});
