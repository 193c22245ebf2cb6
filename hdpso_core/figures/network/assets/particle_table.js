// The table beside a lesson's swarm, with a column for each slot of the particle that is followed.
// `ui/classroom/following.py` makes its rows.

const PUSHES = ["own", "swarm", "inertia"]; // In the order in which they are stacked.
// As a share of the row's height. A lower one has no room for text.
const LEAST_LABELLED_PUSH = 0.07;

const tableRow = (heading, cells) =>
  htmlElement("div", "row", htmlElement("span", "heading", heading), ...cells);

// For each slot, its pushes stacked against the bar τ. `tallest` is the sum that fills the row.
function stacksRow({ stacks, tau }, tallest) {
  const percent = (amount) => `${(100 * amount) / tallest}%`;
  const pushElement = (push, at) => {
    const text = push / tallest > LEAST_LABELLED_PUSH ? `${PUSHES[at]} ${push.toFixed(2)}` : "";
    const element = htmlElement("div", `push ${PUSHES[at]}`, text);
    element.style.height = percent(push);
    return element;
  };
  const columns = stacks.map((pushes) => htmlElement("div", "stack", ...pushes.map(pushElement)));
  const bar = htmlElement("div", "tau", `τ = ${tau}`);
  bar.style.bottom = percent(tau);
  const row = tableRow("", [...columns, bar]);
  row.classList.add("stacks");
  return row;
}

function textRow(name, { heading, cells, marked }) {
  const cell = (text, slot) => htmlElement("span", marked[slot] ? "changed" : `cell-${name}`, text);
  return tableRow(heading, cells.map(cell));
}

// One scale for all frames: the highest stack, or the bar with its text, and a little room above.
function tallestStack(tables) {
  const rows = tables.map(({ rows }) => rows.stacks).filter(Boolean);
  return 1.08 * Math.max(...rows.flatMap(({ tau, stacks }) => [1.15 * tau, ...stacks.map(sum)]));
}

// The elements of one frame's table.
function particleTable(tables, frame) {
  const { title, rows, story } = tables[frame];
  const drawn = Object.entries(rows).map(([name, row]) =>
    name === "stacks" ? stacksRow(row, tallestStack(tables)) : textRow(name, row),
  );
  return [htmlElement("b", "", title), ...drawn, htmlElement("p", "story", story)];
}
