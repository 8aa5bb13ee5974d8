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
// A grid that comes back from a preview or a refusal still holds what she typed.
let isUnsent = Boolean(grid?.dataset.unsent);
for (const type of ["input", "paste"]) grid?.addEventListener(type, () => (isUnsent = true));
grid?.addEventListener("submit", () => (isUnsent = false));
window.addEventListener("beforeunload", (event) => isUnsent && event.preventDefault());
