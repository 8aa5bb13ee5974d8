// Cells that are pasted from a spreadsheet fill a grid, or the rows of a form, from the cursor on.

const WRITABLE = "input:not([readonly]), select:not(.mode)";
const YES = ["ja", "wahr", "yes", "true", "x", "1"];
const NO = ["", "nein", "falsch", "no", "false", "0"];

// Returns a row's controls from left to right, with null for a cell that takes no value.
// A grid's new row begins with the controls in its heading, which say what it is about.
function controlsOf(row) {
  if (!row.cells) return [...row.querySelectorAll(WRITABLE)];
  const [heading, ...cells] = row.cells;
  return [...heading.querySelectorAll(WRITABLE), ...cells.map((cell) => cell.querySelector(WRITABLE))];
}

// Returns the rows of controls from the given one's own row on. A single field is a row by itself.
function rowsFrom(control) {
  const start = control.closest("table.entry tbody tr, fieldset.rows .fields");
  if (!start) return [[control]];
  const rows = [...start.parentElement.children].filter((row) => row.matches("tr, .fields"));
  return rows.slice(rows.indexOf(start)).map(controlsOf);
}

// Returns what a control must hold for a pasted text, or undefined if it cannot take it.
function valueFor(control, text) {
  const word = text.toLowerCase();
  if (control?.type === "checkbox") return YES.includes(word) || (NO.includes(word) ? false : undefined);
  if (!text) return "";
  if (control?.type === "date") {
    const day = text.replace(/^(\d\d)\.(\d\d)\.(\d{4})$/, "$3-$2-$1");
    const isReal = /^\d{4}-\d\d-\d\d$/.test(day) && new Date(day).toJSON()?.startsWith(day);
    return isReal ? day : undefined;
  }
  if (!control?.options) return control ? text : undefined;
  const words = (option) => [option.value, option.text].map((each) => each.toLowerCase());
  return [...control.options].find((option) => words(option).includes(word))?.value;
}

function refuse(control, message) {
  control.setCustomValidity(message);
  control.reportValidity();
  setTimeout(() => control.setCustomValidity(""), 4000);
}

document.addEventListener("paste", (event) => {
  const start = event.target;
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!start.matches?.(WRITABLE) || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const rows = rowsFrom(start);
  // Only new rows have controls in their heading, so the columns are counted from the right.
  const fromRight = rows[0].length - rows[0].indexOf(start);
  const pasted = text.split(/\r?\n/).flatMap((line, down) =>
    line.split("\t").map((each, right) => {
      const control = rows[down]?.[rows[down].length - fromRight + right];
      return { control, text: each.trim(), value: valueFor(control, each.trim()) };
    }),
  );
  // A value that no cell takes would be lost, so then nothing is pasted.
  const unfit = pasted.find((each) => each.value === undefined);
  if (unfit) {
    const { noCell, unfitValue } = document.body.dataset;
    return refuse(start, (unfit.control ? unfitValue : noCell).replace("…", () => unfit.text));
  }
  for (const { control, value } of pasted) {
    if (control) control[control.type === "checkbox" ? "checked" : "value"] = value;
  }
});
