// Keys and scans that come while the screen is changing wait their turn, so each acts on what it was meant for.

let work = Promise.resolve();
let waiting = 0;
let setOff = null;

async function run(step) {
  const parts = (setOff = []);
  parts.push(step());
  setOff = null;
  await Promise.all(parts);
}

function inTurn(step) {
  // What a step sets off, as Enter does a receipt, is part of it and goes before the keys that wait.
  if (setOff) return void setOff.push(step());
  waiting++;
  work = work.then(() => run(step)).catch(() => location.reload()).finally(() => waiting--);
}

async function fetchPage(url) {
  const response = await fetch(url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return { page, address: response.url };
}

// A page that loads whole would lose the keys that come meanwhile. The box that takes them stays as it is.
function showInPlace(page) {
  const main = document.querySelector("main");
  main.querySelectorAll(":scope > :not([data-stays])").forEach((part) => part.remove());
  main.append(...page.querySelectorAll("main > :not([data-stays])"));
  document.title = page.title;
  htmx.process(main);
}
