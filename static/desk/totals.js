// Live totals. They only help the typist: the server computes and checks everything again.
// A blank total shows its sum. A filed total that agreed with its items follows them.
// Any other filed total stays as it is, with the sum noted under it.
const form = document.getElementById("statement");
const totals = JSON.parse(document.getElementById("totals").textContent);
const mark = form.elements.decimal.value;
const following = new Map();
const ROUNDING = 1;

const box = (column, line) => form.elements[column + line];
const rounded = (value) => Math.round(value * 1e6) / 1e6;

function write(value) {
  const text = value.toLocaleString("en", { maximumFractionDigits: 6 });
  return text.replaceAll(",", " ").replace(".", mark);
}

function read(input) {
  let text = (input?.value ?? "").replace(/[\s'’]/g, "").replace(/[−–—]/g, "-");
  const isBracketed = /^\(.*\)$/.test(text);
  text = text.replace(/^\((.*)\)$/, "$1");
  if (/^(-*|[xх])$/i.test(text)) return 0;
  const grouped = text.match(/^-?[1-9]\d{0,2}([.,])\d{3}((?:\1\d{3})*(?:(?!\1)[.,]\d+)?)$/);
  if (grouped?.[2]) text = text.replaceAll(grouped[1], "");
  else if (grouped && grouped[1] !== mark) return NaN;
  const value = Number(text.replace(",", "."));
  const isSubtracted = "subtracted" in input.closest("tr").dataset;
  // The short forms' income tax is subtracted too, but a minus there is a refund.
  if (isSubtracted && (isBracketed || !input.name.endsWith("2300"))) return Math.abs(value);
  return isBracketed ? -Math.abs(value) : value;
}

function note(input, text) {
  const shown = input.nextElementSibling ?? input.parentNode.appendChild(document.createElement("div"));
  Object.assign(shown, { className: "sum", textContent: text });
}

function settle(column, total, values, edited) {
  const valueOf = (line) => values.get(line) ?? read(box(column, line));
  const [profit, loss] = [box(column, total.line), box(column, total.loss)];
  const sum = rounded(total.parts.reduce((all, [line, sign]) => all + sign * valueOf(line), 0));
  const filed = read(profit) - read(loss);
  const isBlank = !read(profit) && !read(loss) && !Number.isNaN(filed);
  const isOwnEdit = edited && (edited === profit || edited === loss);
  if (!edited || isOwnEdit) following.set(profit, !isBlank && rounded(filed - sum) === 0);
  const follows = following.get(profit) && !isOwnEdit && !Number.isNaN(sum);
  const shares = [[total.line, profit, total.loss ? Math.max(sum, 0) : sum], [total.loss, loss, Math.max(-sum, 0)]];
  for (const [line, input, share] of shares) {
    const text = share ? write(share) : "";
    if (follows || (isBlank && total.computed)) values.set(line, share);
    if (input && follows) input.value = text;
    if (input) input.placeholder = isBlank && total.computed ? text : "";
    if (input && text) input.closest("tr").classList.remove("vacant");
  }
  const hasItems = total.parts.some(([line]) => valueOf(line));
  const differs = !isBlank && !follows && hasItems && rounded(Math.abs(filed - sum)) > ROUNDING;
  if (profit) note(profit, differs ? `${form.dataset.addsUp} ${write(sum)}` : "");
}

function showBalance(values) {
  const [assets, sources] = [1300, 1900].map((line) => values.get(line) ?? read(box("c", line)));
  const sections = totals.find((total) => total.line === 1900).parts;
  const added = sections.reduce((all, [line]) => all + (values.get(line) ?? read(box("c", line))), 0);
  const agrees = (value) => rounded(Math.abs(assets - value)) <= ROUNDING;
  const shown = agrees(sources) ? added : sources;
  const balance = document.getElementById("balance");
  const text = agrees(shown) ? balance.dataset.even : balance.dataset.uneven;
  const isKnown = (assets || shown) && !Number.isNaN(assets + shown);
  balance.textContent = isKnown ? text.replace("{assets}", write(assets)).replace("{sources}", write(shown)) : "";
  balance.className = agrees(shown) ? "good" : "bad";
}

function recompute(edited) {
  for (const column of "cp") {
    const values = new Map();
    for (const total of totals) settle(column, total, values, edited);
    if (column === "c") showBalance(values);
  }
}

form.addEventListener("input", ({ target }) => {
  if (!target.closest(".sheet")) return;
  target.closest("tr").classList.remove("vacant");
  target.setAttribute("aria-invalid", Number.isNaN(read(target)));
  recompute(target);
});
// Enter moves down the column, as in a spreadsheet.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches(".sheet input")) return;
  event.preventDefault();
  const column = [...form.querySelectorAll(`.sheet input[name^="${event.target.name[0]}"]`)];
  column.slice(column.indexOf(event.target) + 1).find((input) => input.offsetParent)?.select();
});
recompute(null);
