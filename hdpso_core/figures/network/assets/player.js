// The pictures, their controls, and the count of active nodes. Playing never leaves the browser.

const READING_PACE = 1800; // Milliseconds, for a frame that has words to read.
const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zm8 0h4v14h-4z",
  back: "M6 6h2v12H6zm12 0v12l-9-6z",
  step: "M16 6h2v12h-2zM6 6l9 6-9 6z",
  closer: "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  further: "M5 11h14v2H5z",
  fit: "M4 4h6v2H6v4H4zm10 0h6v6h-2V6h-4zM4 14h2v4h4v2H4zm14 0h2v6h-6v-2h4z",
};

// A lesson's player goes when its page is turned, but the answer must still show on coming back.
const answeredQuestions = new Set();

const iconButton = (name, label) =>
  `<button type="button" class="${name}" aria-label="${label}" title="${label}"><svg viewBox="0 0 24 24"><path d="${ICONS[name]}"/></svg></button>`;

class Player {
  constructor(root, noun = "Round") {
    root.innerHTML = `<div class="stage">
        <div class="pictures"></div>
        <div class="side">
          <div class="totals"><div class="count"><b></b> <span></span></div><div class="curve" aria-hidden="true"><svg class="text"></svg><canvas></canvas></div></div>
          <div class="legend"></div>
        </div>
      </div>
      <div class="bar">
        <div class="transport">
          ${iconButton("play", "Play")}${iconButton("back", `Previous ${noun.toLowerCase()}`)}${iconButton("step", `Next ${noun.toLowerCase()}`)}
          <input type="range" class="scrub" min="0" aria-label="${noun}"><output class="when"></output>
        </div>
        <div class="tools">
          ${iconButton("closer", "Zoom in")}${iconButton("further", "Zoom out")}${iconButton("fit", "Show all")}
          <button type="button" class="png" aria-label="Save this frame as PNG" title="Save this frame as PNG">PNG</button>
          <button type="button" class="svg" aria-label="Save this frame as SVG" title="Save this frame as SVG">SVG</button>
        </div>
      </div>
      <div class="foot"></div>
      <div class="note"></div>`;
    root.player = this;
    Object.assign(this, { root, pictures: [], zoom: { factor: 1 }, frame: 0 });
    const actions = {
      play: () => this.toggle(),
      back: () => this.seek(this.frame - 1),
      step: () => this.seek(this.frame < this.last ? this.frame + 1 : 0),
      closer: () => this.zoomBy(1.5),
      further: () => this.zoomBy(1 / 1.5),
      fit: () => this.zoomBy(0),
      png: () => this.save("png"),
      svg: () => this.save("svg"),
    };
    for (const [name, action] of Object.entries(actions)) this.part(name).addEventListener("click", action);
    this.part("scrub").addEventListener("input", ({ target }) => this.seek(+target.value));
  }

  part(name) { return this.root.querySelector(`.${name}`); }

  // Options: `height`, or with `fill` the least, and the rem to leave free at the window's foot;
  // `subject`, for as long as which the zoom is kept; `onClick(node)` and its `hints`; `opens`;
  // and a lesson's `question`, whose answer the page hides until the last frame has been seen.
  show(scene, options) {
    const [before, asked] = [this.scene, this.options?.question];
    if (options.subject !== this.options?.subject || scene.view !== before?.view) this.zoom = { factor: 1 };
    Object.assign(this, { scene, options });
    if (scene !== before || options.question !== asked) this.open(before);
    for (const gone of this.pictures.splice(scene.panels.length)) gone.element.remove();
    while (this.pictures.length < scene.panels.length) {
      this.pictures.push(new Picture(this, this.pictures.length));
      this.part("pictures").append(this.pictures.at(-1).element);
    }
    // With no counts beside it, or in a lean player, the legend goes under the picture.
    const compact = scene.end === 0 && !options.steady;
    const looks = { plain: scene.end === 0, pair: scene.panels.length > 1, compact, lean: options.lean && !compact, close: scene.view === "Close-up" };
    for (const [name, on] of Object.entries(looks)) this.root.classList.toggle(name, !!on);
    this.part(compact ? "bar" : options.lean ? "foot" : "side")[compact ? "prepend" : "append"](this.part("legend"));
    if (options.lean) this.part("when").after(this.part("count"));
    this.part("scrub").max = this.last;
    this.legendOf = null;
    return this.draw();
  }

  // A close-up opens on the round that was on view, and else on the first.
  open(before) {
    const { opens } = this.options;
    this.pause();
    this.panels = [];
    if (this.scene.view === "Close-up") this.frame = Math.min(this.last, before && this.frame < before.end ? this.frame : 1);
    else this.frame = opens === "start" && !this.answered ? 0 : this.last;
    if (opens === "play" && before) this.toggle();
  }

  // A close-up shows what fires, and so has nothing to show once the cascade has ended.
  get last() { return this.scene.end - (this.scene.view === "Close-up"); }

  get layers() { return pageColours(this.root).dark ? (this.scene.darkLayers ??= layersOnDark(this.scene.layers)) : this.scene.layers; }

  get round() { return this.frame; }

  // Milliseconds a frame. A short cascade gets a second, and a long one is over in a quarter of a minute.
  get pace() { return this.scene.view === "Close-up" ? READING_PACE : Math.max(120, Math.min(1000, 14000 / this.last)); }

  get showsNeeds() { return this.scene.thresholds && !this.showsChances && (this.scene.end > 0 || !!this.options.steady); }

  get showsChances() { return this.scene.view === "Chances"; }

  get answered() { return answeredQuestions.has(this.options.question); }

  get asking() { return !!this.options.question && !this.answered; }

  // Whether a tip may say what happens in this round. It must not give a lesson's answer away.
  tells(round) { return this.scene.end > 0 && (!this.asking || (round !== NEVER && round <= this.frame)); }

  get takesClicks() { return !!this.options.onClick && !(this.options.locked && this.asking); }

  // The same object for as long as no mark moves, so that the names are placed only once.
  panelAt(place) {
    const panel = this.scene.panels[place];
    const frame = panel.frames ? this.frame : 0;
    return ((this.panels[place] ??= [])[frame] ??= { ...panel, end: this.scene.end, ...panel.frames?.[frame] });
  }

  // The height for a picture, in pixels.
  room() {
    const { height, fill } = this.options;
    if (fill == null) return Math.round(Math.min(height * typeScale(), Math.max(height, innerHeight - 180 * typeScale())));
    const scrolled = this.root.closest("[data-testid=stMain]")?.scrollTop ?? scrollY;
    const top = this.pictures[0].canvas.getBoundingClientRect().top + scrolled;
    const under = this.root.getBoundingClientRect().bottom - this.part("pictures").getBoundingClientRect().bottom;
    return Math.max(height, Math.floor((innerHeight - top - under - fill * 16 * typeScale()) / 4) * 4);
  }

  legendGroups() {
    const [layers, highlight] = [this.layers, this.scene.highlight];
    const shown = layers.filter(({ trace, state }) => trace.name && (this.scene.end > 0 || this.showsChances || state === "untouched")).reverse();
    const ofEdges = ({ marks }) => marks === "edges" || marks === "hulls";
    const [nodes, edges] = [shown.filter((layer) => !ofEdges(layer)), shown.filter(ofEdges)].map((some) => some.map(({ trace }) => trace));
    if (highlight) nodes.push({ name: highlight, marker: { symbol: "circle-open", color: HIGHLIGHT } });
    return { Nodes: nodes, ...(edges.length && { Hyperedges: edges }) };
  }

  fillLegend() {
    this.legendOf = this.layers;
    const groups = Object.entries(this.legendGroups());
    this.part("legend").replaceChildren(...groups.map(([heading, entries]) => {
      const group = document.createElement("div");
      if (this.scene.end > 0 && groups.length > 1) group.append(Object.assign(document.createElement("b"), { textContent: heading }));
      group.append(...entries.map(legendEntry));
      return group;
    }));
  }

  fillNote() {
    const panels = this.pictures.map(({ panel }) => panel);
    const notes = panels.map(({ note, title }) => (note && title ? `${title}: ${note}` : note));
    const shared = panels.every(({ note }) => note === panels[0].note);
    this.part("note").textContent = [...(shared ? [panels[0].note] : notes), panels[0].advice].filter(Boolean).join(" ");
  }

  nodeFacts({ nodes }, at, choosable) {
    const [round, group] = [nodes.round[at], nodes.group?.[at]];
    if (group) return [nodes.name[at], group.names.map((name) => shortened(name)).join(", ") + (group.count > group.names.length ? ", …" : "")];
    const fate = round === 0 ? "Seed" : round === NEVER ? "Never reached" : `${round < this.frame ? "Turned" : "Turns"} in round ${round}`;
    const chance = nodes.chance && (round === 0 ? "Seed" : `Reached in ${+(100 * nodes.chance[at]).toFixed(1)}% of the scenarios`);
    return [nodes.name[at], chance || (this.tells(round) && fate), `In ${counted(nodes.hyperdegree[at], "hyperedge")}`, choosable && this.options.hints[round === 0 ? 1 : 0]];
  }

  get when() {
    const { end } = this.scene;
    if (this.frame < end && this.asking) return `Round ${this.frame}`;
    return this.frame < end ? `Round ${this.frame} of ${end - 1}` : end > 1 ? `End: ${counted(end - 1, "round")}` : "End: no rounds";
  }

  caption({ active }) {
    if (this.showsChances) return `${active[0].toLocaleString("en")} of ${counted(this.scene.nodeCount, "node")} on average`;
    if (this.scene.end === 0) return "";
    return `${active[Math.min(this.frame, active.length - 1)].toLocaleString("en")} of ${counted(this.scene.nodeCount, "node")} active. ${this.when}`;
  }

  // Requests that come before the browser has shown the last frame merge into one, so scrubbing never lags behind.
  async draw() {
    this.stale = true;
    if (this.drawing) return;
    this.drawing = true;
    try {
      while (this.stale && this.root.clientWidth > 0) {
        this.stale = false;
        const { frame, scene } = this;
        const answers = frame >= (this.options.answering_frame ?? this.last) && frame > 0;
        if (answers && this.options.question) answeredQuestions.add(this.options.question);
        this.part("scrub").value = frame;
        this.root.style.setProperty("--played", `${(100 * frame) / (this.last || 1)}%`);
        this.root.style.setProperty("--paper", pageColours(this.root).paper);
        this.part("scrub").setAttribute("aria-valuetext", this.caption(scene.panels[0]));
        this.part("when").textContent = this.when;
        if (this.legendOf !== this.layers) this.fillLegend();
        this.fillNote();
        for (const picture of this.pictures) picture.draw();
        this.drawTotals();
        if (this.options.question) document.body.dataset.answered = this.answered ? this.options.question : "";
        Object.assign(this.root.dataset, { frame, view: scene.view, spread: scene.panels[0].active.at(-1) });
        await new Promise(requestAnimationFrame);
      }
    } finally {
      this.drawing = false;
    }
  }

  drawTotals() {
    const { panels, nodeCount, end } = this.scene;
    const at = (active) => Math.min(this.frame, active.length - 1);
    const counts = panels.map(({ active }) => active[at(active)].toLocaleString("en")).join(" vs ");
    this.part("count b").textContent = counts;
    this.part("count span").textContent = `of ${nodeCount.toLocaleString("en")} ${this.showsChances ? "on average" : "active"}`;
    const curve = this.part("curve");
    return curve.clientWidth > 0 && paintSpread(curve, panels, end, at);
  }

  canStep(move) { return this.frame + move >= 0 && this.frame + move <= this.last; }

  seek(frame) {
    this.pause();
    this.frame = Math.max(0, Math.min(this.last, frame));
    this.draw();
  }

  toggle() {
    if (this.timer || this.last === 0) return this.pause();
    if (this.frame === this.last) this.seek(0);
    const stride = Math.ceil(this.scene.end / 200);
    this.timer = setInterval(() => {
      if (!this.root.isConnected) return this.pause();
      if (this.drawing) return;
      this.frame = Math.min(this.last, this.frame + stride);
      if (this.frame === this.last) this.pause();
      this.draw();
    }, this.pace);
    this.setPlayButton("pause", "Pause");
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.setPlayButton("play", "Play");
  }

  setPlayButton(icon, label) {
    Object.assign(this.part("play"), { title: label, ariaLabel: label });
    this.part("play").querySelector("path").setAttribute("d", ICONS[icon]);
  }

  zoomBy(change, fixed) {
    const factor = Math.max(1, Math.min(200, this.zoom.factor * change));
    const centre = this.zoom.centre ?? this.pictures[0].viewport.centre;
    const moved = centre.map((at, axis) => (fixed ? fixed[axis] + (at - fixed[axis]) * this.zoom.factor / factor : at));
    this.zoom = factor < 1.01 ? { factor: 1 } : { factor, centre: moved };
    this.draw();
  }

  panTo(centre) {
    this.zoom = { ...this.zoom, centre };
    this.draw();
  }

  async save(format) {
    await this.options.loadPlotly?.();
    for (const picture of this.pictures) await savePicture(picture, format);
  }
}
