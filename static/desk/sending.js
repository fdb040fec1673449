// The state's archive takes a while to send, and a browser shows little of that by itself.
const form = document.getElementById("archive");
const { files } = form.elements;
const sending = document.getElementById("sending");
const bar = sending.querySelector("progress");
const button = form.querySelector("button");

files.addEventListener("change", () => {
  const size = [...files.files].reduce((sum, file) => sum + file.size, 0);
  files.setCustomValidity(size > Number(files.dataset.limit) ? document.getElementById("files-hint").textContent : "");
});

function fail(text) {
  button.disabled = false;
  sending.hidden = true;
  form.querySelector(".notice")?.remove();
  form.append(Object.assign(document.createElement("p"), { className: "notice error after", role: "alert", textContent: text }));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const request = new XMLHttpRequest();
  request.open("POST", form.action);
  request.responseType = "document";
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onerror = () => fail(sending.dataset.failed);
  request.onload = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    const said = request.response?.querySelector("main :is(.notice, .errorlist)") ?? request.response?.querySelector("main");
    fail(said?.textContent ?? sending.dataset.failed);
  };
  request.send(new FormData(form));
  button.disabled = true;
  sending.hidden = false;
});
