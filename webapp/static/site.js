// Conveniences only: every page works without this script.
"use strict";

function reveal(part) {
  for (const button of part.querySelectorAll("button.unfold, button[data-copy]")) button.hidden = false;
}

async function fetchTwigs(address) {
  const answer = await fetch(address);
  if (!answer.ok) throw new Error(answer.statusText);
  const template = document.createElement("template");
  template.innerHTML = await answer.text();
  reveal(template.content);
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
    list.append(await fetchTwigs(button.dataset.branch));
  } catch {
    item.querySelector("a").click();
  }
}

async function showFurther(button) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  try {
    const twigs = await fetchTwigs(button.dataset.further);
    const first = twigs.querySelector("a");
    button.closest("li").replaceWith(twigs);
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
  else if (button?.dataset.further) showFurther(button);
  else if (button?.dataset.copy) copy(button);
});

reveal(document);
