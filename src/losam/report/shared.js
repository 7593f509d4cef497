// What every page's script uses. Names are only ever set as text.
"use strict";

const byId = (id) => document.getElementById(id);
const embedded = (id) => byId(id) && JSON.parse(byId(id).textContent);

function element(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

// Choices that outlive Back and a reload, unless the page has been rewritten with another `key`.
function pageMemory(key) {
  return {
    recalled: () => history.state?.[key],
    keep: (choices) => history.replaceState({ ...history.state, [key]: choices }, ""),
  };
}

function shellQuoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : "'" + word.replaceAll("'", "'\"'\"'") + "'";
}

async function copied(source) {
  getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent);
    return true;
  } catch {
    return document.execCommand("copy"); // where a page from a file may not use the clipboard
  }
}

for (const button of document.querySelectorAll("button[data-copies]")) {
  button.onclick = async () => {
    button.textContent = (await copied(byId(button.dataset.copies))) ? "Copied" : "Press Ctrl-C";
    setTimeout(() => (button.textContent = "Copy"), 3000);
  };
}
