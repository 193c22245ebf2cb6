// The player of a swarm. A frame is a generation. A lesson may follow one particle in a table beside it.

const PUSHES = ["own", "swarm", "inertia"];
// Each ends in the mark that it has in the picture, and so needs no legend of its own.
const FITNESS_CURVES = {
  best: { color: "#d55e00", symbol: "star", size: 14 },
  own: { color: "#f0b000", symbol: "diamond", size: 10 },
  particle: { color: HIGHLIGHT, size: 8 },
};

function htmlElement(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

const tableRow = (heading, cells) => htmlElement("div", "row", htmlElement("span", "heading", heading), ...cells);

// For each slot, its pushes stacked against the bar τ. `tallest` is the sum that fills the row.
function stacksRow({ stacks, tau }, tallest) {
  const share = (amount) => `${(100 * amount) / tallest}%`;
  const columns = stacks.map((pushes) => htmlElement("div", "stack", ...pushes.map((push, at) => {
    const hasRoom = push / tallest > 0.07;
    const part = htmlElement("div", `push ${PUSHES[at]}`, hasRoom ? `${PUSHES[at]} ${push.toFixed(2)}` : "");
    part.style.height = share(push);
    return part;
  })));
  const bar = htmlElement("div", "tau", `τ = ${tau}`);
  bar.style.bottom = share(tau);
  const row = tableRow("", [...columns, bar]);
  row.classList.add("stacks");
  return row;
}

// A column for each slot of the particle.
function particleTable({ title, rows, story }, tallest) {
  const drawn = Object.entries(rows).map(([name, row]) => (row.stacks
    ? stacksRow(row, tallest)
    : tableRow(row.heading, row.cells.map((text, slot) => htmlElement("span", row.marked[slot] ? "changed" : `cell-${name}`, text)))));
  return [htmlElement("b", "", title), ...drawn, htmlElement("p", "story", story)];
}

function tallestStack(tables) {
  const sum = (pushes) => pushes.reduce((total, push) => total + push, 0);
  const heights = tables.flatMap(({ rows: { stacks: row } }) => (row ? [1.15 * row.tau, ...row.stacks.map(sum)] : []));
  return 1.08 * Math.max(...heights);
}

class SwarmPlayer extends Player {
  constructor(root) {
    super(root, "Generation");
    this.part("side").prepend(htmlElement("div", "particle-table"));
  }

  show(scene, options) {
    const { holders, tables, particles } = scene.swarm;
    this.hasDiscs = scene.layers.some(({ marks }) => marks === "discs");
    this.peaks = holders[0].map((_, node) => (this.hasDiscs ? Math.max(...holders.map((counts) => counts[node])) / particles : 0.45));
    this.root.classList.add("swarm");
    this.root.classList.toggle("following", !!tables);
    this.root.classList.toggle("counting", !!options.question && !tables);
    return super.show(scene, options);
  }

  // Its marks have no rounds: those of the swarm's best pass for seeds, and all else is untouched.
  get round() { return 0; }

  get pace() { return this.scene.swarm.tables && this.last < 20 ? READING_PACE : super.pace; }

  get showsNeeds() { return false; }

  panelAt() {
    const { panels: [panel], swarm: { particles, holders, best, tables } } = this.scene;
    const [counts, table, stars] = [holders[this.frame], tables?.[this.frame], new Set(best[this.frame])];
    const share = counts.map((count) => count / particles);
    // A few names all stay where they are. Of many, the most held are written.
    const fixedLabels = counts.length <= FEW_NODES;
    const labelOrder = fixedLabels ? panel.labelOrder : [...counts.keys()].sort((one, other) => stars.has(other) - stars.has(one) || counts[other] - counts[one]);
    const named = new Set(fixedLabels ? labelOrder : labelOrder.filter((node) => !stars.has(node) && share[node] >= 0.1).slice(0, 6));
    const priority = counts.map((_, node) => (stars.has(node) || table?.ringed.includes(node) ? LEADING : named.has(node) ? ORDINARY : Infinity));
    return (this.panels[this.frame] ??= {
      ...panel, end: 1, fixedLabels,
      nodes: { ...panel.nodes, share, priority, room: fixedLabels ? this.peaks.map((peak) => peak * 0.6) : share.map((own) => own * 0.3), round: counts.map((_, node) => (stars.has(node) ? 0 : NEVER)) },
      labelOrder,
      ringed: table?.ringed ?? [], own: table?.own, jumps: table?.jumps, swaps: table?.swaps,
    });
  }

  legendGroups() { return { "": Object.values(super.legendGroups()).flat() }; }

  get when() {
    const { generation } = this.scene.swarm;
    const isMove = generation[this.frame] === generation[this.frame - 1];
    if (isMove) return `Generation ${generation[this.frame]} → ${generation[this.frame] + 1}`;
    return `Generation ${generation[this.frame]} of ${generation.at(-1)}`;
  }

  caption() {
    const { fitness, agreement, tables } = this.scene.swarm;
    if (tables) return `${tables[this.frame].title}. ${tables[this.frame].story}`;
    return `${this.when}. The swarm's best has a fitness of ${fitness[this.frame]}, and holds ${agreement[this.frame]} of the particles' seeds`;
  }

  nodeFacts({ nodes }, at) {
    const { holders, particles } = this.scene.swarm;
    return [nodes.name[at], this.hasDiscs && `Held by ${holders[this.frame][at]} of ${counted(particles, "particle")}`, nodes.round[at] === 0 && "In the swarm's best"];
  }

  drawTotals() {
    const { agreement, tables } = this.scene.swarm;
    this.part("count b").textContent = agreement[this.frame];
    this.part("count span").textContent = "of seeds on the stars";
    if (!tables) return null;
    this.part("particle-table").replaceChildren(...particleTable(tables[this.frame], tallestStack(tables)));
    this.part("particle-table").classList.toggle("stacked", "stacks" in tables[this.frame].rows);
    this.part("totals").hidden = !this.scene.swarm.curves;
    return this.scene.swarm.curves && this.drawFitness();
  }

  drawFitness() {
    const { curves, generation } = this.scene.swarm;
    const [unit, now] = [typeScale(), generation[this.frame]];
    const shown = Object.entries(FITNESS_CURVES).filter(([key]) => key in curves)
      .map(([key, { color, ...look }]) => ({ ...look, y: curves[key], line: { color, width: 2.5 * unit } }));
    const played = shown.flatMap(({ y, line, symbol, size }) => [
      { x: [...y.keys()].slice(0, now + 1), y, line },
      { x: [now], y: [y[now]], marker: { color: line.color, symbol, size: size * unit } },
    ]);
    // The top of the axis must not give the end of the run away.
    const axes = { lastX: Math.max(1, generation.at(-1)), lastY: this.scene.nodeCount };
    drawLineChart(this.part("curve"), played, { ...axes, xTitle: "Generation", yTitle: "Fitness" });
  }
}
