// The questions of the page of `effect`: each reply updates the number and the command.

function showReplies(asked) {
  const given = asked.columns.map(
    (_, k) => document.querySelector(`input[name=question-${k}]:checked`).value,
  );
  const flags = given.map((role, k) => role && shellQuoted(`--${role}=${asked.columns[k]}`));
  byId("command").textContent = [asked.command, ...flags.filter(Boolean)].join(" ");

  const possible = asked.replies.filter(([before]) =>
    before.every((own, k) => !given[k] || own === (given[k] === "before")),
  );
  const [, best] = possible.find(([before]) =>
    before.every((own, k) => given[k] || own === asked.guess[k]),
  );
  const ends = possible.flatMap(([, effect, error]) => [effect - 1.96 * error, effect + 1.96 * error]);
  // Of the later questions, the page knows only that their answers lie within the bounds.
  const known = given.some(Boolean) && asked.replies[0][0].length === given.length;
  const [low, high] = known ? [Math.min(...ends), Math.max(...ends)] : asked.bounds;
  const digits = Math.min(Math.max(asked.decimals, 0), 20);
  const shown = (value) => (value * asked.scale).toFixed(digits);
  byId("replied").textContent = given.every(Boolean)
    ? `With your replies: about ${shown(best)} ${asked.unit} (${shown(low)} to ${shown(high)}).`
    : `So far: between ${shown(low)} and ${shown(high)} ${asked.unit}; best guess ${shown(best)}.`;
}

const asked = embedded("asked");
if (asked) {
  document.addEventListener("change", () => showReplies(asked));
  showReplies(asked);
}
