// Puts routing lists and their members in order, by dragging or with the arrow buttons.

for (const list of document.querySelectorAll("[data-reorder]")) {
  const rows = () => [...list.querySelectorAll("[data-id]")];
  let dragged = null;
  let saving = Promise.resolve();

  function save() {
    const body = new URLSearchParams({ csrfmiddlewaretoken: list.dataset.token, ids: rows().map((row) => row.dataset.id) });
    // One after the other, so that the last order is the one that stays.
    saving = saving.then(async () => {
      const response = await fetch(list.dataset.reorder, { method: "POST", body, keepalive: true, headers: { "HX-Request": "true" } });
      if (response.status !== 204) location.reload();
    }).catch(() => location.reload());
  }

  for (const row of rows()) row.draggable = true;
  list.addEventListener("click", ({ target }) => {
    if (!target.dataset.move) return;
    const row = target.closest("[data-id]");
    // The neighbour moves, so the button keeps the focus.
    if (target.dataset.move < 0 && row.previousElementSibling) row.after(row.previousElementSibling);
    else if (target.dataset.move > 0 && row.nextElementSibling) row.before(row.nextElementSibling);
    save();
  });
  list.addEventListener("dragstart", ({ target }) => { dragged = target.closest("[data-id]"); });
  list.addEventListener("dragover", (event) => dragged && event.preventDefault());
  list.addEventListener("drop", (event) => {
    const row = event.target.closest("[data-id]");
    event.preventDefault();
    if (!dragged || !row || row === dragged) return;
    rows().indexOf(row) > rows().indexOf(dragged) ? row.after(dragged) : row.before(dragged);
    dragged = null;
    save();
  });
}
