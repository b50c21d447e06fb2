// The desk: typing goes to the search box, arrows move along the card, and a receipt changes the screen in place.

const finder = document.querySelector("#find");
const matches = document.querySelector("#matches");

function printLabel() {
  const label = document.querySelector("[data-print=now]");
  if (label) printUnseen(label.href);
}

async function change(verb, url, target, options = {}) {
  await htmx.ajax(verb, url, { target, swap: "outerHTML settle:0ms", ...options });
  history.replaceState(null, "", document.querySelector(target).dataset.address);
  document.querySelectorAll("main > .notice").forEach((notice) => notice.remove());
}

async function moveTo(link) {
  if (!link) return;
  const typed = [...document.querySelectorAll("#arrived, #receipt_note")];
  await change("GET", link.href, "#bench");
  for (const { id, value } of typed) {
    const box = document.getElementById(id);
    if (box) box.value = value;
  }
  if (!finder.value) document.querySelector("#bench [autofocus]")?.focus();
}

async function receive(form, button) {
  await change("POST", form.action, "#offer", { source: form, values: button.name ? { [button.name]: button.value } : {} });
  finder.focus();
  printLabel();
}

// The next scan may have begun by the time that this Enter has its turn, and has then taken the focus.
function pressEnter(isASearch) {
  const focused = document.activeElement;
  const control = isASearch ? finder : (focused === finder && document.querySelector("#offer [autofocus]")) || focused;
  if (control.matches("a, button")) control.click();
  else if (isASearch || control !== finder) control.form?.requestSubmit(control.form.querySelector("button"));
}

async function openScanned(code) {
  const { page, address } = await fetchPage(`${finder.form.action}?${new URLSearchParams({ q: code })}`);
  if (!page.querySelector("#find")) return leaveFor(address);
  finder.form.querySelectorAll("[type=hidden]").forEach((field) => field.remove());
  finder.form.append(...page.querySelectorAll(".finder [type=hidden]"));
  showInPlace(page);
  history.pushState(null, "", address);
  if (finder.value) return;
  const first = document.querySelector("#bench [autofocus]") ?? finder;
  first.focus();
  first.select?.();
}

function moveAmongMatches(event) {
  const stops = [finder, ...matches.querySelectorAll("a")];
  const place = stops.indexOf(event.target);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || place < 0 || stops.length < 2) return false;
  // The first match is already marked, so the first step down goes to the second.
  const target = place === 0 && step > 0 && stops.length > 2 ? 2 : place + step;
  stops[target]?.focus();
  return true;
}

function moveAlongCard(event) {
  const { target, key } = event;
  const isFree = target.matches("#find, #barcode") ? !target.value : !target.matches("input, select, textarea, #matches a");
  if (!key.startsWith("Arrow") || event.altKey || !isFree || !document.querySelector("#bench")) return false;
  if (!(event.repeat && waiting)) inTurn(() => moveTo(document.querySelector(`[data-move=${key}]`)));
  return true;
}

function escape() {
  if (finder.value || !document.querySelector("[data-escape]")) {
    finder.value = "";
    matches.replaceChildren();
    (document.querySelector("#bench [autofocus]") ?? finder).focus();
  } else {
    document.querySelector("[data-escape]").click();
  }
}

// On the window and first, so that it comes before the keys that every page has.
window.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const isCharacter = key.length === 1 && key !== " " && !event.altKey && !event.ctrlKey && !event.metaKey;
  // A scanner ends with Enter. Scanning the next cover must look it up, not receive the issue on the screen.
  const isASearch = Boolean(finder.value);
  const endsAScan = key === "Enter" && isASearch && target.matches("#bench [autofocus]:not(input)");
  if (isCharacter && !isTypedInto(target)) return finder.focus();
  if (key === "Escape") inTurn(escape);
  else if (key === "Enter" && !event.repeat && (waiting || endsAScan)) inTurn(() => pressEnter(isASearch));
  else if (isShortcut(event) && waiting) inTurn(() => pressShortcut(event.code));
  else if (!moveAmongMatches(event) && !moveAlongCard(event)) return;
  event.preventDefault();
}, true);

document.addEventListener("scan", (event) => {
  event.preventDefault();
  inTurn(() => openScanned(event.detail));
});
window.addEventListener("popstate", () => location.hash || location.reload());

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form === finder.form && !finder.value.trim()) event.preventDefault();
  if (event.defaultPrevented || !submitter?.matches("[data-in-place]")) return;
  event.preventDefault();
  inTurn(() => receive(form, submitter));
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-move]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  inTurn(() => moveTo(link));
});

// An error page or the sign-in page is shown whole, and never as a part of the desk.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target === matches && !finder.value) detail.shouldSwap = false;
  if (detail.isError || new URL(detail.xhr.responseURL).searchParams.has("next")) {
    detail.shouldSwap = false;
    location.reload();
  }
});
finder.addEventListener("input", () => finder.value || matches.replaceChildren());

// A paper that did not come stays unticked while staff look at other titles.
const dueToday = [...document.querySelectorAll(".due [name=ids]")];
const unticked = JSON.parse(sessionStorage.getItem("unticked") ?? "[]");
for (const box of dueToday) {
  if (unticked.includes(box.value)) box.checked = false;
}
window.addEventListener("change", () => {
  const empty = dueToday.filter((box) => !box.checked).map((box) => box.value);
  if (dueToday.length) sessionStorage.setItem("unticked", JSON.stringify(empty));
});

if (performance.getEntriesByType("navigation")[0]?.type === "navigate") printLabel();
