// Saves figures as they are typed. Until the server has them, this browser keeps a copy, which
// outlives a closed tab, a lost connection and an expired sign-in.
{
  const form = document.getElementById("statement");
  const status = document.getElementById("saving");
  const { url, key } = status.dataset;
  const inputs = [...form.querySelectorAll(".sheet input, .header-fields :is(input, select)")];
  const saved = new Map(inputs.map((input) => [input.name, input.value]));
  const { decimal, version, csrfmiddlewaretoken } = form.elements;
  const PAUSE_MS = 1000;
  const RETRY_MS = 5000;
  // After a conflict the page shows both sides, and only its own buttons may save.
  let state = "unsaved" in form.dataset ? "comparing" : "saved";
  let timer;
  let sending = Promise.resolve();
  let isLeaving = false;

  const unsent = () => inputs.filter((input) => input.value !== saved.get(input.name));
  const valuesOf = (some) => Object.fromEntries(some.map((input) => [input.name, input.value]));
  const isInConflict = () => state === "comparing" || state === "overtaken";

  function show(next) {
    state = next;
    status.textContent = status.dataset[next] ?? "";
    status.className = next === "saved" || next === "saving" ? "hint" : "bad";
  }

  function setVersion(number) {
    for (const field of document.getElementsByName("version")) field.value = number;
  }

  function keepCopy() {
    const copy = { version: version.value, decimal: decimal.value, values: valuesOf(unsent()) };
    try {
      if (unsent().length) localStorage.setItem(key, JSON.stringify(copy));
      else localStorage.removeItem(key);
    } catch {} // Storage may be switched off. The server still gets the figures.
  }

  async function send() {
    const values = valuesOf(unsent());
    if (isInConflict()) return;
    if (!Object.keys(values).length) return show("saved");
    const sent = { ...values, version: version.value, decimal: decimal.value, csrfmiddlewaretoken: csrfmiddlewaretoken.value };
    try {
      const answer = await fetch(url, { method: "POST", body: new URLSearchParams(sent), redirect: "manual", signal: AbortSignal.timeout(30_000) });
      if (answer.type === "opaqueredirect" || answer.status === 403) return show("signedOut");
      if (answer.status === 409) return show("overtaken");
      setVersion((await answer.json()).version);
    } catch {
      later(RETRY_MS);
      return show("offline");
    }
    for (const [name, value] of Object.entries(values)) saved.set(name, value);
    keepCopy();
    show(unsent().length ? "saving" : "saved");
  }

  const save = () => (sending = sending.then(send));

  function later(milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(save, milliseconds);
  }

  function restore() {
    const copy = JSON.parse(localStorage.getItem(key));
    if (!copy) return;
    const plain = (text) => text.replace(/\s/g, "");
    for (const input of inputs.filter(({ name }) => name in copy.values)) {
      const swap = copy.decimal !== decimal.value && input.closest(".sheet");
      const typed = copy.values[input.name].replace(/[.,]/g, (mark) => (swap ? { ".": ",", ",": "." }[mark] : mark));
      if (plain(typed) === plain(input.value)) continue; // It arrived, though its answer did not.
      input.value = typed;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
    if (unsent().length && copy.version !== version.value) {
      setVersion(copy.version);
      show("overtaken");
    }
    keepCopy();
  }

  form.addEventListener("input", () => {
    if (!unsent().length && state === "saved") return;
    keepCopy();
    if (state === "saved") show("saving");
    later(PAUSE_MS);
  });
  // A button waits for the figures, so that it names the latest version and loses nothing.
  document.addEventListener("submit", async (event) => {
    if (event.defaultPrevented || isLeaving || !event.target.elements.version) return;
    if (state !== "saved" && !isInConflict()) {
      event.preventDefault();
      await save();
      if (state === "saved" || isInConflict()) setTimeout(() => event.target.requestSubmit(event.submitter));
      return;
    }
    isLeaving = true;
  });
  addEventListener("pageshow", () => (isLeaving = false));
  addEventListener("online", save);
  addEventListener("beforeunload", (event) => state === "comparing" && !isLeaving && event.preventDefault());
  try {
    if (state === "comparing") localStorage.removeItem(key);
    else restore();
  } catch {}
}
