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
  const flags = groups.map((own) => shellQuoted("--tier=" + own.map((k) => labels[k]).join(",")));
  byId("command").textContent = [found.command, ...flags].join(" ");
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

function showNeighbours(graph, picked) {
  const groups = { "Its causes": [], "Linked, direction undecided": [], "Its effects": [] };
  const [causes, undecided, effects] = Object.values(groups);
  for (const { ends, names, directed } of graph) {
    if (ends[1] === picked) (directed ? causes : undecided).push([ends[0], names[0]]);
    else if (ends[0] === picked) (directed ? effects : undecided).push([ends[1], names[1]]);
  }
  byId("neighbours").replaceChildren();
  for (const [title, own] of picked < 0 ? [] : Object.entries(groups)) {
    const box = element(byId("neighbours"), "div");
    element(box, "b", title);
    if (!own.length) element(box, "small", "none found");
    for (const [column, name] of own) {
      element(box, "button", name).onclick = () => {
        byId("column").value = column;
        showLinks(graph);
      };
    }
  }
}

function showLinks(graph) {
  const [picked, words] = [Number(byId("column").value), byId("search").value.toLowerCase()];
  const rows = [...document.querySelectorAll("#links tr")].slice(1);
  const figures = document.querySelectorAll(".curves figure");
  graph.forEach((link, k) => {
    const matches = rows[k].textContent.toLowerCase().includes(words);
    rows[k].hidden = !matches || (picked >= 0 && !link.ends.includes(picked));
    figures[k].hidden = rows[k].hidden || (picked < 0 && !words && !link.drawn);
  });
  showNeighbours(graph, picked);
}

function offerEffects(graph) {
  const [header, ...rows] = document.querySelectorAll("#links tr");
  if (!graph.some((link) => link.command)) return;
  element(header, "th", "Effect");
  graph.forEach((link, k) => {
    element(element(rows[k], "td"), "button", "Command").onclick = () => {
      byId("effect").textContent = link.command;
      byId("effect").scrollIntoView({ block: "nearest" });
    };
  });
}

const graph = embedded("graph");
byId("column").onchange = byId("search").oninput = () => showLinks(graph);
showLinks(graph);
offerEffects(graph);
if (byId("found")) offerTiers(embedded("found"));
