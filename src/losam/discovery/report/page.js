// The column picker, the search box and the tiers of the page of `discover`.

function showTiers(found) {
  const { labels, tiers, links } = found;
  const settled = links.filter(([i, j]) => tiers[i] && tiers[j] && tiers[i] !== tiers[j]);
  byId("settled-count").textContent =
    `If the rerun keeps them, this settles ${settled.length} of the ${links.length} undecided ` +
    "links. It may also drop links, or find others.";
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
  const flags = groups.map((tier) => shellQuoted("--tier=" + tier.map((k) => labels[k]).join(",")));
  if (found.command) byId("command").textContent = [found.command, ...flags].join(" ");
  const lists = groups.map((tier) => `[${tier.map((k) => found.python[k]).join(", ")}]`);
  const known = [...found.knowledge, ...(lists.length ? [`tiers=[${lists.join(", ")}]`] : [])];
  const knowledge = known.length ? [`knowledge=losam.Knowledge(${known.join(", ")})`] : [];
  byId("python").textContent = `losam.discover(${[...found.keywords, ...knowledge].join(", ")})`;
}

function drawTierGrid(found, count, choose) {
  byId("tiers").replaceChildren();
  const header = element(byId("tiers"), "tr");
  const titles = Array.from({ length: count }, (_, k) => `tier ${k + 1}`);
  ["", "unsure", ...titles].forEach((title) => element(header, "th", title));
  for (const k of found.listed) {
    const row = element(byId("tiers"), "tr");
    element(row, "td", found.labels[k]);
    for (let tier = 0; tier <= count; tier++) {
      const label = element(element(row, "td"), "label");
      const input = element(label, "input");
      Object.assign(input, { type: "radio", name: `column-${k}`, value: tier, autocomplete: "off" });
      input.checked = found.tiers[k] === tier;
      input.ariaLabel = `${found.labels[k]}: ${tier ? `tier ${tier}` : "unsure"}`;
      input.onchange = () => choose(k, tier);
      element(label, "small", tier || "?").ariaHidden = "true"; // the header may be out of sight
    }
  }
}

function offerTiers(found) {
  const memory = pageMemory(JSON.stringify([found.command, found.labels, found.tiers]));
  found.tiers = memory.recalled() ?? found.tiers;
  let count = Math.max(4, ...found.tiers);
  function choose(k, tier) {
    found.tiers[k] = tier;
    memory.keep(found.tiers);
    showTiers(found);
  }
  byId("add-tier").onclick = () => drawTierGrid(found, ++count, choose);
  drawTierGrid(found, count, choose);
  showTiers(found);
}

function showNeighbours(graph, picked) {
  const groups = { "Its causes": [], "Linked, direction undecided": [], "Its effects": [] };
  const [causes, undecided, effects] = Object.values(groups);
  for (const { ends, names, directed } of graph) {
    if (ends[1] === picked) (directed ? causes : undecided).push([ends[0], names[0]]);
    else if (ends[0] === picked) (directed ? effects : undecided).push([ends[1], names[1]]);
  }
  byId("neighbours").replaceChildren();
  for (const [title, members] of picked < 0 ? [] : Object.entries(groups)) {
    const box = element(byId("neighbours"), "div");
    element(box, "b", title);
    if (!members.length) element(box, "small", "none found");
    for (const [column, name] of members) {
      element(box, "button", name).onclick = () => {
        byId("column").value = column;
        showLinks(graph);
      };
    }
  }
}

// Any part of a column's name will do. Other cells match from the start of a word.
function matches(row, words) {
  const [names, ...cells] = [...row.cells].map((cell) => cell.textContent.toLowerCase());
  const described = row.querySelector("button") ? cells.slice(0, -1) : cells;
  return names.includes(words) || described.some((text) => ` ${text}`.includes(` ${words}`));
}

function showLinks(graph) {
  const [picked, words] = [Number(byId("column").value), byId("search").value.toLowerCase()];
  const rows = [...document.querySelectorAll("#links tr")].slice(1);
  const figures = document.querySelectorAll(".curves figure");
  graph.forEach((link, k) => {
    rows[k].hidden = !matches(rows[k], words) || (picked >= 0 && !link.ends.includes(picked));
    figures[k].hidden = rows[k].hidden || (picked < 0 && !words && !link.drawn);
  });
  showNeighbours(graph, picked);
  if (byId("effect")) {
    const offered = graph.filter((link, k) => link.command && !rows[k].hidden);
    const chosen = offered.find((link) => link.command === chosenLink.recalled()) ?? offered[0];
    byId("effect").textContent = chosen?.command ?? "";
    byId("effect").parentElement.hidden = !chosen;
  }
}

function offerEffects(graph) {
  const [header, ...rows] = document.querySelectorAll("#links tr");
  if (!graph.some((link) => link.command)) return;
  element(header, "th", "Effect");
  graph.forEach((link, k) => {
    const cell = element(rows[k], "td");
    if (!link.command) return;
    const button = element(cell, "button", "Command");
    button.ariaLabel = `Command for the effect of ${link.names[0]} on ${link.names[1]}`;
    button.onclick = () => {
      chosenLink.keep(link.command);
      byId("effect").textContent = link.command;
      document.querySelector("[data-copies=effect]").focus();
    };
  });
}

const graph = embedded("graph");
const chosenLink = pageMemory("link");
// Following this link would add an entry to the history, and Back would lose later choices.
document.querySelector('a[href="#column"]')?.addEventListener("click", (event) => {
  event.preventDefault();
  byId("column").focus();
});
byId("column").onchange = byId("search").oninput = () => showLinks(graph);
// After Back, a browser fills the picker and the search box in again, just after this event.
addEventListener("pageshow", () => setTimeout(() => showLinks(graph)));
showLinks(graph);
offerEffects(graph);
if (byId("found")) offerTiers(embedded("found"));
