// Keys and printing at the check-in desk.

function printUnseen(url) {
  const frame = Object.assign(document.createElement("iframe"), { src: url, className: "unseen", tabIndex: -1, ariaHidden: true });
  frame.addEventListener("load", () => {
    frame.contentWindow.print();
    document.querySelector("#find")?.focus();
  });
  document.body.append(frame);
}

const finder = document.querySelector("#find");
const wayBack = document.querySelector("[data-escape]");
let scanned = "";

if (!document.querySelector(".question")) document.querySelector("[data-overtype][autofocus]")?.select();
const label = document.querySelector("[data-print=now]");
if (label && performance.getEntriesByType("navigation")[0]?.type === "navigate") printUnseen(label.href);

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-print]");
  if (link) {
    event.preventDefault();
    printUnseen(link.href);
  }
  if (event.target.matches("[data-print-page]")) window.print();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") wayBack ? wayBack.click() : finder?.focus();
  // Not accesskey, whose modifiers differ from browser to browser.
  const shortcut = event.altKey && !event.ctrlKey && document.querySelector(`[aria-keyshortcuts="Alt+${event.code.replace("Key", "")}"]`);
  if (shortcut) {
    event.preventDefault();
    shortcut.matches("input") ? shortcut.focus() : shortcut.click();
  }
  if (event.key === "Enter" && event.repeat) event.preventDefault(); // a key held down receives nothing

  // A scanner ends with Enter. Scanning the next cover must look it up, not receive the issue on the screen.
  if (wayBack && event.target.matches("button[autofocus], a[autofocus]") && !event.altKey && !event.ctrlKey && !event.metaKey) {
    if (event.key.length === 1 && (scanned || event.key !== " ")) {
      scanned += event.key;
      event.preventDefault();
    } else if (event.key === "Enter" && scanned) {
      event.preventDefault();
      location.href = `${wayBack.href}?q=${encodeURIComponent(scanned)}`;
    }
  }

  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = finder ? [finder, ...document.querySelectorAll("#matches a")] : [];
  const place = stops.indexOf(event.target);
  if (step && place >= 0) {
    event.preventDefault();
    // The first match is already marked, so the first step down goes to the second.
    (stops[place === 0 && step > 0 && stops.length > 2 ? 2 : place + step] ?? event.target).focus();
  }
});
