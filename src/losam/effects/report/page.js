// The roles on the page of `effect`: each choice updates the preview and the command.

// The columns to name in each role, and the role of the rest, if it saves naming many.
function namedRoles(asked, roles) {
  const chosen = (role) => asked.columns.filter((column, k) => roles[k] === role && !column.implied);
  const named = { before: chosen("before"), after: chosen("after") };
  if (roles.includes("open")) return { named };
  const others = named.before.length > named.after.length ? "before" : "after";
  if (named[others].length < 4) return { named };
  // Naming a column can be what keeps it from being set aside.
  named[others] = named[others].filter((column) => column.named);
  return { named, others };
}

function showCommand(asked, roles) {
  const { named, others } = namedRoles(asked, roles);
  const flags = [];
  const keywords = [];
  for (const [role, columns] of Object.entries(named)) {
    if (!columns.length) continue;
    const labels = columns.map((column) => column.label);
    const joinable = !asked.columns.some(({ label }) => label.includes(",") || label !== label.trim());
    flags.push(...(joinable ? [labels.join(",")] : labels).map((text) => `--${role}=${text}`));
    keywords.push(`${role}=[${columns.map((column) => column.python).join(", ")}]`);
  }
  if (others) {
    flags.push(`--others=${others}`);
    keywords.push(`others='${others}'`);
  }
  if (asked.command) byId("command").textContent = [asked.command, ...flags.map(shellQuoted)].join(" ");
  byId("python").textContent = `losam.effect(${[...asked.call, ...keywords].join(", ")})`;
}

// It is shown only if every adjustment set that the rerun will try has been estimated.
function previewText(asked, roles) {
  const changed = asked.columns.filter((column, k) => roles[k] !== column.role);
  if (!changed.length) return "";
  const replies = asked.preview?.columns.map((k) => roles[k]) ?? [];
  const open = replies.filter((role) => role === "open").length;
  const agrees = ({ set }) => replies.every((role, k) => role !== (set[k] ? "after" : "before"));
  const estimates = asked.preview?.estimates.filter(agrees) ?? [];
  const isExact = estimates.length === 2 ** open && open <= (asked.preview.enumerated ?? 0);
  if (!isExact || changed.some((column) => column.role !== "open")) {
    return "Run the command below for the answer under these roles.";
  }
  const digits = Math.min(asked.decimals, 20);
  const shown = (value) => (asked.isRatio ? Math.exp(value) : value * asked.factor).toFixed(digits);
  const low = Math.min(...estimates.map((estimate) => estimate.low));
  const high = Math.max(...estimates.map((estimate) => estimate.high));
  const ends = `between ${shown(low)} and ${shown(high)} ${asked.unit}`.trim();
  return `With these roles: ${open ? "" : `${shown(estimates[0].value)}, and `}${ends}.`;
}

function check(name, value) {
  for (const input of document.getElementsByName(name)) input.checked = input.value === value;
}

function offerRoles(asked) {
  const memory = pageMemory(asked.command + JSON.stringify(asked.columns));
  const roles = memory.recalled() ?? asked.columns.map((column) => column.role);
  const everyColumn = [...roles.keys()];

  function set(columns, role) {
    for (const k of columns) {
      if (!document.getElementsByName(`role-${k}`)[0].matches(":disabled")) roles[k] = role;
    }
    memory.keep(roles);
    roles.forEach((chosen, k) => check(`role-${k}`, chosen));
    asked.questions.forEach((group, k) => {
      const alike = group.every((column) => roles[column] === roles[group[0]]);
      check(`question-${k}`, alike ? roles[group[0]] : "");
    });
    showCommand(asked, roles);
    byId("replied").textContent = previewText(asked, roles);
  }

  document.addEventListener("change", ({ target }) => {
    const [kind, k] = target.name.split("-");
    set(kind === "question" ? asked.questions[k] : [Number(k)], target.value);
  });
  for (const button of document.querySelectorAll("button[data-rest]")) {
    const unknown = () => everyColumn.filter((k) => roles[k] === "open");
    button.onclick = () => set(unknown(), button.dataset.rest);
  }
  byId("clear").onclick = () => set(everyColumn, "open");
  set([]);
}

if (byId("asked")) offerRoles(embedded("asked"));
