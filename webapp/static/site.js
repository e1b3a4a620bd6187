// Conveniences only: every page works without this script.
"use strict";

function showScriptButtons(parent) {
  for (const button of parent.querySelectorAll("button.unfold, button[data-copy]")) button.hidden = false;
}

async function fetchTreeItems(address) {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  const template = document.createElement("template");
  template.innerHTML = await response.text();
  showScriptButtons(template.content);
  return template.content;
}

async function unfold(button) {
  const item = button.closest("li");
  const open = button.getAttribute("aria-expanded") !== "true";
  button.setAttribute("aria-expanded", open);
  let list = item.querySelector(":scope > ul");
  if (list) {
    list.hidden = !open;
    return;
  }
  list = item.appendChild(document.createElement("ul"));
  try {
    list.append(await fetchTreeItems(button.dataset.branch));
  } catch {
    item.querySelector("a").click();
  }
}

async function showMore(button) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  try {
    const items = await fetchTreeItems(button.dataset.further);
    const first = items.querySelector("a");
    button.closest("li").replaceWith(items);
    first?.focus();
  } catch {
    button.ariaBusy = null;
  }
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  getSelection().selectAllChildren(source);
  // The clipboard is there only under HTTPS and on this machine; elsewhere the text stays selected.
  const copied = await navigator.clipboard?.writeText(source.textContent).then(() => true, () => false);
  if (copied || document.execCommand("copy")) button.textContent = button.dataset.done;
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.branch) unfold(button);
  else if (button?.dataset.further) showMore(button);
  else if (button?.dataset.copy) copy(button);
});

showScriptButtons(document);
