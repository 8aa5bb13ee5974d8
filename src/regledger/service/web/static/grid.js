// Cells that are pasted from a spreadsheet fill the grid from the cursor on. Nothing else needs a script.
document.addEventListener("paste", (event) => {
  const start = event.target.closest("table.entry td");
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!start || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const rows = [...start.closest("tbody").rows].slice(start.parentElement.sectionRowIndex);
  const pasted = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((value, right) => {
      const cell = rows[down]?.cells[start.cellIndex + right];
      return [cell?.querySelector(".cell input:not([readonly])"), value.trim()];
    }),
  );
  // A value without a cell would be lost, so then nothing is pasted.
  if (pasted.some(([input, value]) => value && !input)) {
    event.target.setCustomValidity(start.closest("form").dataset.tooLarge);
    event.target.reportValidity();
    setTimeout(() => event.target.setCustomValidity(""), 4000);
    return;
  }
  for (const [input, value] of pasted) if (input) input.value = value;
});
