// The bounds that a rerun would give. It mirrors linear_surrogate.py and bounds.py, which explain it.
// A set says of each open column whether it is adjusted for.

function sweep(matrix, pivots) {
  for (const p of pivots) {
    const row = matrix[p];
    const pivot = row[p];
    matrix.forEach((other, i) => {
      if (i === p) return;
      const slope = other[p] / pivot;
      for (let j = 0; j < other.length; j++) other[j] -= slope * row[j];
      other[p] = slope;
    });
    matrix[p] = row.map((value, j) => (j === p ? -1 : value) / pivot);
  }
  return matrix;
}

const range = (from, to) => Array.from({ length: to - from }, (_, k) => from + k);
const termsOf = (preview, set) => preview.blocks.filter((_, k) => set[k]).flat();

// The surrogate's effect and error, once these terms of the matrix are swept.
function surrogateEffect(preview, matrix, terms) {
  const { contrast, rows } = preview;
  const ends = contrast.length + 1;
  const places = [...range(0, ends), ...terms];
  const left = places.map((i) => places.map((j) => matrix[i][j]));
  sweep(left, [...range(ends, places.length), ...range(1, ends)]);
  const weighted = (row) => contrast.reduce((sum, c, j) => sum + c * row[j + 1], 0);
  const precision = -contrast.reduce((sum, c, i) => sum + c * weighted(left[i + 1]), 0);
  const variance = Math.max((left[0][0] * precision) / rows, 1e-300);
  return { value: weighted(left[0]), error: Math.sqrt(variance) };
}

const surrogateOf = (preview, set) => surrogateEffect(preview, preview.matrix, termsOf(preview, set));

function climbed(preview, start, free, sign) {
  const reach = ({ value, error }) => sign * value + 2 * error;
  const set = [...start];
  const matrix = sweep(structuredClone(preview.matrix), termsOf(preview, set));
  let best = surrogateEffect(preview, matrix, []);
  for (let round = 0, moved = true; moved && round < free.length; round++) {
    moved = false;
    for (const k of free) {
      const tried = surrogateEffect(preview, matrix, preview.blocks[k]);
      if (reach(tried) <= reach(best) + preview.leastGain * best.error) continue;
      sweep(matrix, preview.blocks[k]);
      set[k] = !set[k];
      best = tried;
      moved = true;
    }
  }
  return set;
}

// The sets among which the furthest intervals lie. `roles` has a role for each open column.
function candidateSets(preview, roles) {
  const free = range(0, roles.length).filter((k) => roles[k] === "open");
  const setWith = (adjusts) => roles.map((role, k) => (role === "open" ? adjusts(k) : role === "before"));
  if (free.length <= preview.exhaustive) {
    return range(0, 2 ** free.length).map((bits) => setWith((k) => Boolean((bits >> free.indexOf(k)) & 1)));
  }
  const guess = preview.estimates[0].set;
  const starts = [setWith((k) => guess[k]), setWith(() => false), setWith(() => true)];
  const ends = starts.flatMap((start) => [-1, 1].map((sign) => climbed(preview, start, free, sign)));
  return [...starts, ...ends];
}

// The nearest estimate, moved and stretched as the surrogate is, and widened by the error of doing so.
function approximated(preview, set) {
  const distance = (known) => known.set.filter((adjusts, k) => adjusts !== set[k]).length;
  const anchor = preview.estimates.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  if (!distance(anchor)) return anchor;
  anchor.surrogate ??= surrogateOf(preview, anchor.set);
  const here = surrogateOf(preview, set);
  const value = anchor.value + here.value - anchor.surrogate.value;
  const stretch = here.error / anchor.surrogate.error;
  const margin = preview.error * stretch * (anchor.high - anchor.low);
  return {
    low: value + stretch * (anchor.low - anchor.value) - margin,
    high: value + stretch * (anchor.high - anchor.value) + margin,
  };
}

// Those of a ratio are of its log. `value` is there only if it is the one that a rerun gives.
function previewedBounds(preview, roles) {
  const fits = (set) => roles.every((role, k) => role === "open" || set[k] === (role === "before"));
  const found = candidateSets(preview, roles).map((set) => approximated(preview, set));
  const intervals = [...found, ...preview.estimates.filter((known) => fits(known.set))];
  const lowest = (some) => Math.min(...some.map((interval) => interval.low));
  const highest = (some) => Math.max(...some.map((interval) => interval.high));
  return {
    low: Math.max(lowest(intervals), lowest(preview.estimates)), // replies only narrow the bounds
    high: Math.min(highest(intervals), highest(preview.estimates)),
    value: found.length === 1 ? found[0].value : undefined,
  };
}
