// Searched choices, tick-all boxes, inline rows and revealed fields.

function setUpCombo(combo) {
  const [key, box] = combo.querySelectorAll("input");
  const list = Object.assign(document.createElement("ul"), { id: `${box.id}-choices`, role: "listbox", hidden: true });
  let asked = 0;
  list.ariaLabel = box.labels[0]?.textContent;
  box.setAttribute("aria-controls", list.id);
  combo.append(list);

  function show(open) {
    list.hidden = !open;
    box.ariaExpanded = open;
    if (!open) box.removeAttribute("aria-activedescendant");
  }
  function point(option) {
    if (!option) return;
    for (const other of list.children) other.ariaSelected = other === option;
    box.setAttribute("aria-activedescendant", option.id);
  }
  function choose(option) {
    asked++;
    [key.value, box.value] = [option.dataset.key, option.textContent];
    box.setCustomValidity("");
    show(false);
  }
  async function search() {
    const turn = ++asked;
    const response = await fetch(`${combo.dataset.url}?q=${encodeURIComponent(box.value)}`);
    const { choices } = await response.json();
    if (turn !== asked) return;
    list.replaceChildren(...choices.map(({ id, label }) => {
      const option = Object.assign(document.createElement("li"), { id: `${list.id}-${id}`, role: "option", textContent: label });
      option.dataset.key = id;
      return option;
    }));
    show(choices.length > 0 && document.activeElement === box);
    if (box.value) point(list.firstElementChild);
  }

  box.addEventListener("input", () => {
    key.value = "";
    box.setCustomValidity(box.value ? combo.dataset.none : "");
    search();
  });
  box.addEventListener("click", () => key.value || search());
  box.addEventListener("blur", () => show(false));
  box.addEventListener("keydown", (event) => {
    const current = list.hidden ? null : list.querySelector("[aria-selected=true]");
    if (event.key === "ArrowDown") list.hidden ? search() : point(current ? current.nextElementSibling : list.firstElementChild);
    else if (event.key === "ArrowUp") point(current?.previousElementSibling);
    else if (event.key === "Escape") show(false);
    else if (current && (event.key === "Enter" || event.key === "Tab")) choose(current);
    else return;
    if (event.key !== "Tab") event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (event.target.dataset.key) choose(event.target);
  });
}

function addRow(fieldset) {
  const total = fieldset.querySelector("[name$=TOTAL_FORMS]");
  const template = fieldset.querySelector("template");
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
  const row = template.previousElementSibling;
  row.querySelectorAll(".combo").forEach(setUpCombo);
  row.querySelector("input:not([type=hidden])").focus();
}

function chooseSuggestion(button) {
  const [key, box] = button.form.elements[button.dataset.choose].parentElement.querySelectorAll("input");
  key.value = button.value;
  box.value = button.textContent;
  box.setCustomValidity("");
}

function reveal(tick) {
  tick.form.querySelector(`[data-field="${tick.value}"]`).hidden = !tick.checked;
}

document.querySelectorAll(".combo").forEach(setUpCombo);
document.querySelectorAll("input[data-reveals]").forEach(reveal);
document.querySelector(".wrong :is(input:not([type=hidden]), select, textarea)")?.focus();

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-reveals]")) reveal(target);
  if (target.matches("[data-tick-all]")) {
    for (const tick of target.form.querySelectorAll("[type=checkbox][name=ids]")) tick.checked = target.checked;
  }
});
document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) addRow(target.closest("fieldset"));
  if (target.closest("[data-choose]")) chooseSuggestion(target.closest("[data-choose]"));
});
// An impatient second click must not do the work twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 2000);
});
