// Finds the mark that the pointer or the arrow keys point at, and shows what it is. A mark is named
// by its `kind`, "nodes" or "edges", and its `id`, so it outlasts a change of scene.

const LEAST_REACH = 10; // In pixels. The pointer finds even a tiny mark from so far away.
const SIDEWAYS_COST = 2; // An arrow key prefers a mark straight ahead to a nearer one at the side.
const MOST_MEMBERS_NAMED = 6;

// The nearest mark within reach of a pixel, or else the hull that it lies in, or else null.
function markNear(x, y, panel, viewport) {
  const hasHulls = panel.edges.hull.length > 0;
  let found = null;
  let nearest = Math.max(LEAST_REACH, viewport.nodeSize * 0.8);
  const consider = (kind, at) => {
    const [markX, markY] = viewport.pixelOf(panel[kind], at);
    const distance = Math.hypot(markX - x, markY - y);
    if (distance >= nearest) return;
    found = { kind, id: panel[kind].id[at] };
    nearest = distance;
  };
  for (const kind of hasHulls ? ["nodes"] : ["nodes", "edges"]) {
    for (const at of panel[kind].x.keys()) consider(kind, at);
  }
  if (found) return found;
  nearest = Infinity;
  for (const [at, hull] of panel.edges.hull.entries()) {
    if (insideHull(hull, viewport.layoutX(x), viewport.layoutY(y))) consider("edges", at);
  }
  return found;
}

// Of the `marks`, the place of the next one in a direction from the place `from`. It is `from` if
// none.
function nextMark(marks, places, from, [right, up]) {
  return leastBy([from, ...places], (at) => {
    const x = marks.x[at] - marks.x[from];
    const y = marks.y[at] - marks.y[from];
    const ahead = x * right + y * up;
    return ahead > 0 ? ahead + SIDEWAYS_COST * Math.abs(x * up - y * right) : Infinity;
  });
}

// Rings around the `nodes`, and a line to each from the pixel `x`, `y`, or else their `hull`.
function highlightElements({ x, y, nodes, hull, radius }, panel, viewport) {
  const elements = [];
  if (hull) {
    const points = hull.x.map((_, corner) => viewport.pixelOf(hull, corner)).join(" ");
    elements.push(svgElement("polygon", { points }));
  }
  for (const node of nodes) {
    const [cx, cy] = viewport.pixelOf(panel.nodes, node);
    if (!hull) {
      const share = Math.max(0, 1 - radius / Math.hypot(cx - x, cy - y)); // It stops at the ring.
      const ends = { x1: x, y1: y, x2: x + (cx - x) * share, y2: y + (cy - y) * share };
      elements.push(svgElement("line", ends));
    }
    elements.push(svgElement("circle", { cx, cy, r: radius, "data-node": panel.nodes.id[node] }));
  }
  return elements;
}

// Puts the tip to the right of what is highlighted, or to the left if that has more room.
function placeTip(tip, { x, y, nodes, radius }, panel, viewport) {
  const xs = [x, ...nodes.map((node) => viewport.x(panel.nodes.x[node]))];
  const gap = radius + 8;
  const toTheLeft = Math.min(...xs) - gap - tip.offsetWidth;
  const toTheRight = Math.max(...xs) + gap;
  const rightmost = viewport.width - tip.offsetWidth;
  const overhangsLess = toTheRight - rightmost < -toTheLeft;
  const left = toTheRight <= rightmost || overhangsLess ? toTheRight : toTheLeft;
  tip.style.left = `${Math.max(0, Math.min(rightmost, left))}px`;
  const lowest = viewport.heightWithAxis - tip.offsetHeight;
  tip.style.top = `${Math.max(0, Math.min(lowest, y - tip.offsetHeight - 6))}px`;
}

// The lines of a tip about a node of a cascade. The first is its name.
function cascadeNodeFacts(player, { nodes }, at, isChoosable) {
  const group = nodes.group?.[at];
  if (group) {
    const names = group.names.map((name) => shortened(name));
    if (group.count > names.length) names.push("…");
    return [nodes.name[at], names.join(", ")];
  }
  const round = nodes.round[at];
  const facts = [nodes.name[at]];
  if (nodes.chance && round !== 0) {
    facts.push(`Reached in ${Number((100 * nodes.chance[at]).toFixed(1))}% of the scenarios`);
  } else if (nodes.chance || player.mayTell(round)) {
    facts.push(whenItTurns(round, player.frame));
  }
  facts.push(`In ${counted(nodes.hyperdegree[at], "hyperedge")}`);
  if (isChoosable) {
    const [forOthers, forSeeds] = player.options.hints;
    facts.push(round === 0 ? forSeeds : forOthers);
  }
  return facts;
}

function whenItTurns(round, frame) {
  if (round === 0) return "Seed";
  if (round === NEVER) return "Never reached";
  return `${round < frame ? "Turned" : "Turns"} in round ${round}`;
}

function whenItFires(round, frame) {
  if (round === NEVER) return "Never fires";
  return `${round < frame ? "Fired" : "Fires"} in round ${round}`;
}

// How many of a hyperedge's members are active in this frame, whether they are drawn or not.
function activeMembers({ nodes, edges }, edge, frame) {
  const isActive = (round) => round !== NEVER && round <= frame;
  const drawn = edges.members[edge].filter((node) => isActive(nodes.round[node]));
  const unseen = (edges.unseen[edge] ?? []).filter(([round]) => isActive(round));
  return drawn.length + sum(unseen.map(([, count]) => count));
}

// The lines of a tip about a hyperedge. The first is its name.
function edgeFacts(player, panel, at) {
  const { edges, nodes } = panel;
  const { frame, scene } = player;
  if (edges.caption) return [edges.name[at], edges.caption[at]];
  const size = edges.size[at];
  const members = edges.members[at];

  let name = edges.name[at];
  if (edges.copies[at] > 1) name += ` and ${counted(edges.copies[at] - 1, "identical hyperedge")}`;
  const hasRounds = !scene.swarm && !player.showsChances;
  let state = hasRounds
    ? `${activeMembers(panel, at, frame)} of ${size} active`
    : counted(size, "member");
  if (scene.thresholds && !player.showsChances)
    state += edges.need[at] > size ? ", off" : `, needs ${edges.need[at]}`;
  const facts = [name, state];
  if (!scene.swarm && player.mayTell(edges.round[at]))
    facts.push(whenItFires(edges.round[at], frame));

  const names = members.slice(0, MOST_MEMBERS_NAMED).map((node) => shortened(nodes.name[node]));
  if (members.length > names.length) names.push(`and ${members.length - names.length} more`);
  facts.push(names.join(", "));
  if (size > members.length) facts.push(`${counted(size - members.length, "member")} not drawn`);
  return facts;
}
