// The player of a swarm. A frame is a generation, and a lesson follows one particle beside it.

const PUSHES = ["inertia", "own", "swarm"];

function htmlElement(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

// For each slot: the pushes stacked against the bar τ, and what the slot held at each point.
function turnTable({ title, bests, slots, tau, story }, tallest) {
  const row = (heading, cells) => htmlElement("div", "row", htmlElement("span", "heading", heading), ...cells);
  const share = (amount) => `${(100 * amount) / tallest}%`;
  const stacks = slots.map(({ pushes, moved }) => {
    const parts = pushes.map((push, at) => {
      const part = htmlElement("div", `push ${PUSHES[at]}`, push / tallest > 0.12 ? `${PUSHES[at]} ${push.toFixed(2)}` : "");
      part.style.height = share(push);
      return part;
    });
    return htmlElement("div", `stack${moved ? " over" : ""}`, ...parts);
  });
  const bar = htmlElement("div", "tau", `τ = ${tau}`);
  bar.style.bottom = share(tau);
  const stacked = row("", [...stacks, bar]);
  stacked.classList.add("stacks");
  const cells = (name, marked) => slots.map((slot) => htmlElement("span", slot[marked] ? "changed" : "", slot[name] ?? "·"));
  return [
    htmlElement("div", "", htmlElement("b", "", title), " and the bests as its turn begins"),
    ...bests.map(([heading, names]) => htmlElement("div", "row", htmlElement("span", "heading", heading), ...names.map((name) => htmlElement("span", "", name)))),
    stacked,
    row("Holds", cells("held")),
    row("Sum", cells("sum", "moved")),
    row("Replaced by", cells("moved", "moved")),
    row("Local search", cells("swapped", "swapped")),
    htmlElement("p", "story", story),
  ];
}

class SwarmPlayer extends Player {
  constructor(root) {
    super(root, "Generation");
    this.part("side").prepend(htmlElement("div", "turn"));
  }

  show(scene, options) {
    const { held, turns } = scene.swarm;
    this.peaks = held[0].map((_, node) => Math.max(...held.map((counts) => counts[node])) / scene.swarm.particles);
    this.root.classList.add("swarm");
    this.root.classList.toggle("following", turns.length > 0);
    this.root.classList.toggle("taught", !!options.question);
    return super.show(scene, options);
  }

  // Other settings for the same question replay it.
  open(before) {
    this.pause();
    this.panels = [];
    this.frame = this.options.question ? 0 : this.last;
    if (before && this.options.question && this.options.question === this.asked) this.toggle();
    this.asked = this.options.question;
  }

  // Its marks have no rounds: those of the best set pass for seeds, and all else is untouched.
  get round() { return 0; }

  get showsNeeds() { return false; }

  panelAt() {
    const { panels: [panel], swarm: { particles, held, best, turns } } = this.scene;
    const [counts, turn, stars] = [held[this.frame], turns[this.frame], new Set(best[this.frame])];
    const share = counts.map((count) => count / particles);
    // A few names all stay where they are. Of many, the most held are written.
    const calm = counts.length <= 30;
    const order = () => [...counts.keys()].sort((one, other) => stars.has(other) - stars.has(one) || counts[other] - counts[one]);
    return (this.panels[this.frame] ??= {
      ...panel, end: 1, calm,
      nodes: { ...panel.nodes, share, room: calm ? this.peaks.map((peak) => peak * 0.6) : share.map((own) => own * 0.3), round: counts.map((_, node) => (stars.has(node) ? 0 : NEVER)) },
      labelOrder: calm ? panel.labelOrder : order(),
      mostNames: calm ? Infinity : stars.size + Math.min(6, share.filter((own, node) => own >= 0.1 && !stars.has(node)).length),
      ringed: turn?.ringed ?? [], jumps: turn?.jumps, swaps: turn?.swaps,
    });
  }

  legendGroups() { return { "": super.legendGroups().Nodes }; }

  get when() {
    const { generation } = this.scene.swarm;
    return `Generation ${generation[this.frame]} of ${generation.at(-1)}`;
  }

  caption() {
    const { fitness, agreement } = this.scene.swarm;
    return `${this.when}. The best set has a fitness of ${fitness[this.frame]}, and holds ${agreement[this.frame]} of the particles' seeds`;
  }

  nodeFacts({ nodes }, at) {
    const { held, particles } = this.scene.swarm;
    return [nodes.name[at], `Held by ${held[this.frame][at]} of ${counted(particles, "particle")}`, nodes.round[at] === 0 && "In the best set"];
  }

  drawTally() {
    const { fitness, agreement, turns } = this.scene.swarm;
    this.part("count b").textContent = agreement[this.frame];
    this.part("count span").textContent = "of seeds on the stars";
    if (!turns.length) return null;
    const tallest = 1.08 * Math.max(...turns.flatMap(({ slots, tau }) => [1.15 * tau, ...slots.map(({ pushes }) => pushes.reduce((sum, push) => sum + push, 0))]));
    this.part("turn").replaceChildren(...turnTable(turns[this.frame], tallest));
    const unit = typeScale();
    const curves = [
      { name: "Gbest", y: fitness, line: { color: "#d55e00", width: 2.5 * unit }, symbol: "star", size: 14 * unit },
      { name: "This particle", y: turns.map((turn) => turn.fitness), line: { color: HIGHLIGHT, width: 2.5 * unit, dash: "dot" }, size: 8 * unit },
    ];
    const played = curves.flatMap(({ y, line, symbol, size }) => [
      { x: [...y.keys()].slice(0, this.frame + 1), y, line },
      { x: [this.frame], y: [y[this.frame]], marker: { color: line.color, symbol, size } },
    ]);
    const axis = (text, last) => ({ range: [0, last], nticks: 5, automargin: false, title: { text, standoff: 2, font: { size: 13 * unit } } });
    const layout = {
      font: { size: 12 * unit }, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", font: { size: 13 * unit } },
      margin: { l: 42 * unit, r: 10 * unit, t: 26 * unit, b: 38 * unit },
      xaxis: { ...axis("Generation", Math.max(1, this.last)), showgrid: false },
      yaxis: axis("Fitness", fitness.at(-1) + 1),
    };
    const data = curves.map(({ name, line }) => ({ name, line, mode: "lines", x: [null], y: [null] }));
    return paintChart(this.part("curve"), { data, layout }, played);
  }
}
