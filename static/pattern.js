// The pattern editor: hides the questions that do not apply, and turns a click in the preview into an answer.

const editor = document.querySelector("#form");

function showWhatApplies() {
  const applicable = document.querySelector("[data-applicable]").dataset.applicable.split(" ");
  for (const field of editor.querySelectorAll("[data-field]")) {
    const needed = field.classList.contains("wrong") || field.contains(document.activeElement);
    field.hidden = !needed && !applicable.includes(field.dataset.field);
  }
  for (const box of editor.querySelectorAll("[name=new_volume], [name=omitted], [name=joined]")) {
    const kind = Number(box.value) > 12 ? "seasons" : "months";
    box.closest("div").hidden = !box.checked && !applicable.includes(kind);
  }
  for (const group of editor.querySelectorAll(".card:has([data-field])")) {
    group.hidden = !group.querySelector("[data-field]:not([hidden])");
  }
}

function addAnswer(button) {
  const holds = document.querySelector("[name=holds]:checked").value;
  const [name, value] = button.dataset[holds].split("=");
  const box = editor.querySelector(`[type=checkbox][name="${name}"][value="${value}"]`);
  const list = editor.elements[name];
  if (box) box.checked = true;
  else list.value = list.value.trim() ? `${list.value}, ${value}` : value;
  editor.dispatchEvent(new Event("input"));
}

showWhatApplies();
document.addEventListener("htmx:afterSwap", showWhatApplies);
editor.elements.frequency.addEventListener("input", ({ target }) => {
  const comesOften = ["d", "i", "c", "w", "e", "weeks", "j", "s"].includes(target.value);
  const covers = editor.elements.covers;
  if (comesOften && covers.value === "year month") covers.value = "year month day";
});
document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-once]")) addAnswer(target);
});
