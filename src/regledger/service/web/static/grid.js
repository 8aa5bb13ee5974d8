// Cells that are pasted from a spreadsheet fill the grid from the cursor on.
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

// The tab keeps the last form that it sent, in case the sign-in has expired meanwhile.
const KEPT = "regledger-form";
document.addEventListener("submit", (event) => {
  const form = event.target;
  const action = form.getAttribute("action") ?? "";
  if (form.method !== "post" || action.startsWith("/sign-")) return;
  const fields = [...new FormData(form, event.submitter)].filter(([name]) => name !== "csrf");
  sessionStorage.removeItem(KEPT);
  if (fields.some(([, value]) => typeof value !== "string")) return;
  try {
    sessionStorage.setItem(KEPT, JSON.stringify({ action, enctype: form.enctype, fields }));
  } catch {
    // It is too large to keep, and the page after the sign-in says what to do then.
  }
});

const resume = document.getElementById("resume");
const kept = JSON.parse(sessionStorage.getItem(KEPT));
if (resume && kept) {
  resume.setAttribute("action", kept.action);
  resume.setAttribute("enctype", kept.enctype);
  for (const [name, value] of kept.fields) {
    resume.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  resume.querySelector("button").hidden = false;
}

// The browser asks before she leaves a grid into which she has typed, unless she is sending it.
const grid = document.getElementById("inputs");
let isUnsent = false;
for (const type of ["input", "paste"]) grid?.addEventListener(type, () => (isUnsent = true));
grid?.addEventListener("submit", () => (isUnsent = false));
window.addEventListener("beforeunload", (event) => isUnsent && event.preventDefault());
