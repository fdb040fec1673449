// A table may have hundreds of columns, and each has hundreds of meanings to choose from, so the
// page lists those once. Far columns get them when they are used, and only changes are sent.
const form = document.getElementById("decision");
const selects = [...form.querySelectorAll("select[data-meanings]")];

function fill(select) {
  if (select.length > 1) return;
  const own = select.options[0];
  select.append(document.getElementById(select.dataset.meanings).content.cloneNode(true));
  const listed = [...select.options].findLast((option) => option.value === own.value);
  if (listed === own) return;
  listed.defaultSelected = true;
  own.remove();
}

function isChanged(field) {
  return field.options ? !field.selectedOptions[0].defaultSelected : field.value !== field.defaultValue;
}

selects.slice(0, 30).forEach(fill);
for (const select of selects) {
  for (const event of ["pointerdown", "focus"]) select.addEventListener(event, () => fill(select));
}

const fields = [...form.querySelectorAll(".understood :is(select, input)")];
form.addEventListener("input", () => form.classList.toggle("changed", fields.some(isChanged)));
form.addEventListener("formdata", ({ formData }) => {
  for (const field of fields) if (!isChanged(field)) formData.delete(field.name);
});
