// The search box and the tiers of report.html. Names are only ever set as text.
"use strict";

const byId = (id) => document.getElementById(id);

function element(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function shellQuoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : "'" + word.replaceAll("'", "'\"'\"'") + "'";
}

function showTiers(found) {
  const { labels, tiers, links } = found;
  const settled = links.filter(([i, j]) => tiers[i] && tiers[j] && tiers[i] !== tiers[j]);
  byId("settled-count").textContent =
    `This settles ${settled.length} of the ${links.length} undecided links.`;
  byId("settled").replaceChildren();
  for (const [i, j] of settled) {
    const turned = tiers[i] > tiers[j];
    const arrow = turned ? `${labels[j]} → ${labels[i]}` : `${labels[i]} → ${labels[j]}`;
    element(byId("settled"), "li", arrow + (turned ? " (against the best guess)" : ""));
  }
  const groups = [...new Set(tiers)]
    .filter(Boolean)
    .sort((a, b) => a - b)
    .map((tier) => [...tiers.keys()].filter((k) => tiers[k] === tier));
  const flags = groups.map((own) => shellQuoted("--tier=" + own.map((k) => labels[k]).join(",")));
  byId("command").textContent = [...found.command, ...flags].join(" ");
  const lists = groups.map((own) => `[${own.map((k) => found.python[k]).join(", ")}]`);
  const known = [...found.knowledge, ...(lists.length ? [`tiers=[${lists.join(", ")}]`] : [])];
  const knowledge = known.length ? [`knowledge=losam.Knowledge(${known.join(", ")})`] : [];
  byId("python").textContent = `losam.discover(${[...found.keywords, ...knowledge].join(", ")})`;
}

function offerTiers(found) {
  const count = Math.max(4, ...found.tiers);
  const header = element(byId("tiers"), "tr");
  const titles = ["", "unsure", "earliest", ...Array(count - 2).fill("then"), "latest"];
  titles.forEach((title) => element(header, "th", title));
  for (const k of found.listed) {
    const row = element(byId("tiers"), "tr");
    element(row, "td", found.labels[k]);
    for (let tier = 0; tier <= count; tier++) {
      const input = element(element(row, "td"), "input");
      Object.assign(input, { type: "radio", name: `column-${k}`, value: tier });
      input.checked = found.tiers[k] === tier;
      input.ariaLabel = `${found.labels[k]}: ${tier ? `tier ${tier}` : "unsure"}`;
      input.onchange = () => {
        found.tiers[k] = tier;
        showTiers(found);
      };
    }
  }
  showTiers(found);
}

for (const button of document.querySelectorAll("button[data-copies]")) {
  button.onclick = () => {
    const source = byId(button.dataset.copies);
    getSelection().selectAllChildren(source); // so that Ctrl-C works where the clipboard is barred
    navigator.clipboard?.writeText(source.textContent).catch(() => {});
  };
}

byId("search").oninput = (event) => {
  const words = event.target.value.toLowerCase();
  for (const row of [...document.querySelectorAll("#links tr")].slice(1)) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(words));
  }
};

if (byId("found")) offerTiers(JSON.parse(byId("found").textContent));
