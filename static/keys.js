// Keys and printing, on every page.

function printUnseen(url) {
  const frame = Object.assign(document.createElement("iframe"), { src: url, className: "unseen", tabIndex: -1, ariaHidden: true });
  frame.addEventListener("load", () => {
    frame.contentWindow.print();
    document.querySelector("#find")?.focus();
  });
  document.body.append(frame);
}

// Not accesskey, whose modifiers differ from browser to browser. A scanner types no Alt with a letter.
function pressShortcut(code) {
  const control = document.querySelector(`[aria-keyshortcuts="Alt+${code.replace("Key", "")}"]`);
  if (control && isTypedInto(control)) control.focus();
  else control?.click();
  return Boolean(control);
}

function isShortcut(event) {
  return event.altKey && !event.ctrlKey && event.code.startsWith("Key");
}

if (!document.querySelector(".question")) document.querySelector("[data-overtype][autofocus]")?.select();

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-print]");
  if (link) {
    event.preventDefault();
    printUnseen(link.href);
  }
  if (event.target.matches("[data-print-page]")) window.print();
});

document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented) return;
  // A key that is held down receives nothing, and undoes no more than one action.
  if (event.repeat && (event.key === "Enter" || isShortcut(event))) return event.preventDefault();
  if (isShortcut(event) && pressShortcut(event.code)) event.preventDefault();
  // Enter in a list of choices submits its form, as it does in a text box.
  if (event.key === "Enter" && event.target.matches("#form select")) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
});
