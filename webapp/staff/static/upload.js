// Lets a file be dropped anywhere on the page. The form works without this script.
"use strict";

const form = document.getElementById("upload");
const fileInput = form.elements.files;
const button = form.querySelector("button");
const buttonLabel = button.textContent;
const holdsFiles = (event) => event.dataTransfer.types.includes("Files");

fileInput.labels[0].textContent = fileInput.labels[0].dataset.labelWithScript;

document.addEventListener("dragover", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.add("dragging");
});

document.addEventListener("dragleave", (event) => {
  if (!event.relatedTarget) form.classList.remove("dragging");
});

document.addEventListener("drop", (event) => {
  if (!holdsFiles(event)) return;
  event.preventDefault();
  form.classList.remove("dragging");
  fileInput.files = event.dataTransfer.files;
  form.requestSubmit();
});

form.addEventListener("submit", (event) => {
  if (button.ariaDisabled) return event.preventDefault();
  const totalBytes = [...fileInput.files].reduce((sum, file) => sum + file.size, 0);
  if (totalBytes > Number(form.dataset.maxBytes)) {
    event.preventDefault();
    const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: form.dataset.tooLarge });
    document.getElementById("upload-errors").replaceChildren(notice);
    notice.scrollIntoView({ block: "nearest" });
    return;
  }
  button.ariaDisabled = "true";
  button.textContent = form.dataset.busy;
});

function resetButton() {
  button.ariaDisabled = null;
  button.textContent = buttonLabel;
}

// The browser's back button shows the page as it was left, and the user may have stopped a check.
addEventListener("pageshow", resetButton);
form.addEventListener("change", resetButton);
