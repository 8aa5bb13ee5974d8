// Returns a row's controls from left to right, with null for a cell that takes no value.
// A new row begins with the controls in its heading, which say what it is about.
function controlsOf(row) {
  const [heading, ...cells] = row.cells;
  const writable = ".cell input:not([readonly]), select:not(.mode)";
  return [...heading.querySelectorAll(writable), ...cells.map((cell) => cell.querySelector(writable))];
}

// Returns what a control must hold for a pasted text, or undefined if it cannot take it.
function valueFor(control, text) {
  if (!text) return "";
  if (!control?.options) return control ? text : undefined;
  const options = [...control.options].filter((option) => option.value);
  const words = (option) => [option.value, option.text].map((each) => each.toLowerCase());
  return options.find((option) => words(option).includes(text.toLowerCase()))?.value;
}

// Cells that are pasted from a spreadsheet fill the grid from the cursor on.
document.addEventListener("paste", (event) => {
  const start = event.target.closest("table.entry tbody tr");
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!start || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const rows = [...start.parentElement.rows].slice(start.sectionRowIndex).map(controlsOf);
  // Only new rows have controls in their heading, so the columns are counted from the right.
  const fromRight = rows[0].length - rows[0].indexOf(event.target);
  const pasted = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((each, right) => {
      const control = rows[down]?.[rows[down].length - fromRight + right];
      return [control, valueFor(control, each.trim())];
    }),
  );
  // A value without a cell would be lost, so then nothing is pasted.
  if (!rows[0].includes(event.target) || pasted.some(([, value]) => value === undefined)) {
    event.target.setCustomValidity(start.closest("form").dataset.tooLarge);
    event.target.reportValidity();
    setTimeout(() => event.target.setCustomValidity(""), 4000);
    return;
  }
  for (const [control, value] of pasted) if (control) control.value = value;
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
