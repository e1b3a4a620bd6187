// Lets a file be dropped anywhere on the page. The form works without this script.
"use strict";

const form = document.getElementById("upload");
const files = form.elements.files;
const button = form.querySelector("button");
const idle = button.textContent;
const holdsFiles = (event) => event.dataTransfer.types.includes("Files");

files.labels[0].textContent = files.labels[0].dataset.dropping;

document.addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.add("over");
});

document.addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) form.classList.remove("over");
});

document.addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.remove("over");
  files.files = event.dataTransfer.files;
  form.requestSubmit();
});

form.addEventListener("submit", (event) => {
  if (button.ariaDisabled) return event.preventDefault();
  if ([...files.files].reduce((sum, file) => sum + file.size, 0) > Number(form.dataset.limit)) {
    event.preventDefault();
    const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: form.dataset.tooLarge });
    document.getElementById("trouble").replaceChildren(notice);
    notice.scrollIntoView({ block: "nearest" });
    return;
  }
  button.ariaDisabled = "true";
  button.textContent = form.dataset.busy;
});

function rest() {
  button.ariaDisabled = null;
  button.textContent = idle;
}

// The browser's back button shows the page as it was left, and a check may have been stopped.
addEventListener("pageshow", rest);
form.addEventListener("change", rest);
