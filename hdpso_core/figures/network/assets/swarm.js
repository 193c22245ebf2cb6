// The player of a swarm, whose scene `swarm_scene.py` makes. A frame is a generation. A lesson may
// follow one particle, and then the scene has a table for each frame.

// Each ends in the mark that it has in the picture, and so needs no legend of its own.
const FITNESS_CURVES = {
  best: { color: "#d55e00", symbol: "star", size: 14 },
  own: { color: "#f0b000", symbol: "diamond", size: 10 },
  particle: { color: HIGHLIGHT, size: 8 },
};
const MOST_FRAMES_TO_READ = 20; // More would take too long at the pace of reading.
// Of many nodes, the swarm's best are named, and a few others that this share of the particles
// hold.
const POPULAR = { most: 6, leastShare: 0.1 };
const UNLABELLED = Infinity; // A priority that is never written.
// A label keeps clear of this part of its node's disc, and may overlap the faint rest.
const DISC_KEPT_CLEAR = { fixed: 0.6, moving: 0.3 };
const SHARE_LIKE_A_RING = 0.45; // With no discs, labels keep as far off as from one of this share.

class SwarmPlayer extends Player {
  constructor(root) {
    super(root, "Generation");
    this.part("side").prepend(htmlElement("div", "particle-table"));
  }

  show(scene, options) {
    const { holders, tables, particles } = scene.swarm;
    this.hasDiscs = scene.layers.some(({ marks }) => marks === "discs");
    const peakShare = (node) => Math.max(...holders.map((counts) => counts[node])) / particles;
    this.peakShares = holders[0].map((_, node) =>
      this.hasDiscs ? peakShare(node) : SHARE_LIKE_A_RING,
    );
    this.root.classList.add("swarm");
    this.root.classList.toggle("following", Boolean(tables));
    this.root.classList.toggle("counting", Boolean(options.question) && !tables);
    return super.show(scene, options);
  }

  // Its marks have no rounds: those of the swarm's best pass for seeds, and all else is untouched.
  get round() {
    return 0;
  }

  get pace() {
    return this.scene.swarm.tables && this.last < MOST_FRAMES_TO_READ ? READING_PACE : super.pace;
  }

  get showsNeeds() {
    return false;
  }

  panelAt() {
    this.panels[this.frame] ??= this.panelOfFrame();
    return this.panels[this.frame];
  }

  // The scene's one panel, with this frame's discs, stars, rings, arrows and labels.
  panelOfFrame() {
    const [panel] = this.scene.panels;
    const { particles, holders, best, tables } = this.scene.swarm;
    const share = holders[this.frame].map((count) => count / particles);
    const stars = new Set(best[this.frame]);
    const { ringed = [], own, jumps, swaps } = tables?.[this.frame] ?? {};

    // A few nodes are all named, and their labels leave room for the largest disc, so they stay
    // put.
    const fixedLabels = share.length <= FEW_NODES;
    let { labelOrder } = panel;
    let named = labelOrder;
    let room = this.peakShares.map((peak) => peak * DISC_KEPT_CLEAR.fixed);
    if (!fixedLabels) {
      labelOrder = [...share.keys()].sort(
        (one, other) => stars.has(other) - stars.has(one) || share[other] - share[one],
      );
      named = labelOrder
        .filter((node) => !stars.has(node) && share[node] >= POPULAR.leastShare)
        .slice(0, POPULAR.most);
      room = share.map((now) => now * DISC_KEPT_CLEAR.moving);
    }
    const priority = share.map((_, node) => {
      if (stars.has(node) || ringed.includes(node)) return LEADING;
      return named.includes(node) ? ORDINARY : UNLABELLED;
    });
    const round = share.map((_, node) => (stars.has(node) ? 0 : NEVER));
    const nodes = { ...panel.nodes, share, room, priority, round };
    return { ...panel, end: 1, nodes, fixedLabels, labelOrder, ringed, own, jumps, swaps };
  }

  legendGroups() {
    return { "": Object.values(super.legendGroups()).flat() };
  }

  get when() {
    const { generation } = this.scene.swarm;
    const now = generation[this.frame];
    const isMove = now === generation[this.frame - 1];
    return isMove ? `Generation ${now} → ${now + 1}` : `Generation ${now} of ${generation.at(-1)}`;
  }

  caption() {
    const { fitness, agreement, tables } = this.scene.swarm;
    if (tables) return `${tables[this.frame].title}. ${tables[this.frame].story}`;
    return (
      `${this.when}. The swarm's best has a fitness of ${fitness[this.frame]}, ` +
      `and holds ${agreement[this.frame]} of the particles' seeds`
    );
  }

  nodeFacts({ nodes }, at) {
    const { holders, particles } = this.scene.swarm;
    const facts = [nodes.name[at]];
    if (this.hasDiscs)
      facts.push(`Held by ${holders[this.frame][at]} of ${counted(particles, "particle")}`);
    if (nodes.round[at] === 0) facts.push("In the swarm's best");
    return facts;
  }

  drawTotals() {
    const { agreement, tables, curves } = this.scene.swarm;
    this.part("count b").textContent = agreement[this.frame];
    this.part("count span").textContent = "of seeds on the stars";
    if (!tables) return;
    const table = this.part("particle-table");
    table.replaceChildren(...particleTable(tables, this.frame));
    table.classList.toggle("stacked", "stacks" in tables[this.frame].rows);
    this.part("totals").hidden = !curves;
    if (curves) this.drawFitnessChart();
  }

  drawFitnessChart() {
    const { curves, generation } = this.scene.swarm;
    const unit = typeScale();
    const now = generation[this.frame];
    const traces = [];
    for (const [name, { color, symbol, size }] of Object.entries(FITNESS_CURVES)) {
      if (!(name in curves)) continue;
      const y = curves[name].slice(0, now + 1);
      traces.push({ x: [...y.keys()], y, line: { color, width: 2.5 * unit } });
      traces.push({ x: [now], y: [y[now]], marker: { color, symbol, size: size * unit } });
    }
    drawLineChart(this.part("curve"), traces, {
      lastX: Math.max(1, generation.at(-1)),
      lastY: this.scene.nodeCount, // The highest fitness would give the end of the run away.
      xTitle: "Generation",
      yTitle: "Fitness",
    });
  }
}
