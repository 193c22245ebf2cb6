// The player of a cascade: its pictures, their controls, and the count of active nodes.
// A scene, made by `scene.py`, holds every frame, so playing never asks the server.

// In milliseconds. A frame gets a second, or less where the whole would take over `longestPlay`.
const PACE = { slowest: 1000, quickest: 120, longestPlay: 14000 };
const READING_PACE = 1800; // For a frame that has words to read.
const MOST_FRAMES_PLAYED = 200; // A longer cascade is played several rounds at a time.
const MOST_ZOOM = 200;
const LEAST_ZOOM = 1.01; // Anything less is the whole picture, but for rounding.
const ROOM_AROUND = 180; // In pixels: what an enlarged picture leaves of the window, for controls.
const HIGHLIGHT = "#009e73";

// SVG paths, in a square of 24.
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

// `frameName` is what a frame is called: "Round" or "Generation".
function playerHtml(frameName) {
  const icon = (name) => `<svg viewBox="0 0 24 24"><path d="${ICONS[name]}"/></svg>`;
  const button = (name, label, face = icon(name)) =>
    `<button type="button" class="${name}" aria-label="${label}" title="${label}">${face}</button>`;
  return `
    <div class="stage">
      <div class="pictures"></div>
      <div class="side">
        <div class="totals">
          <div class="count"><b></b> <span></span></div>
          <div class="curve" aria-hidden="true"><svg class="text"></svg><canvas></canvas></div>
        </div>
        <div class="legend"></div>
      </div>
    </div>
    <div class="bar">
      <div class="transport">
        ${button("play", "Play")}
        ${button("back", `Previous ${frameName.toLowerCase()}`)}
        ${button("step", `Next ${frameName.toLowerCase()}`)}
        <input type="range" class="scrub" min="0" aria-label="${frameName}">
        <output class="when"></output>
      </div>
      <div class="tools">
        ${button("closer", "Zoom in")}
        ${button("further", "Zoom out")}
        ${button("fit", "Show all")}
        ${button("png", "Save this frame as PNG", "PNG")}
        ${button("svg", "Save this frame as SVG", "SVG")}
      </div>
    </div>
    <div class="foot"></div>
    <div class="note"></div>`;
}

class Player {
  constructor(root, frameName = "Round") {
    root.innerHTML = playerHtml(frameName);
    root.player = this;
    this.root = root;
    this.pictures = [];
    this.frame = 0;
    this.zoom = { factor: 1 }; // With a centre in the layout's units, so it outlasts a new scene.
    const actions = {
      play: () => this.toggle(),
      back: () => this.seek(this.frame - 1),
      step: () => this.seek(this.frame < this.last ? this.frame + 1 : 0),
      closer: () => this.zoomBy(ZOOM_STEP),
      further: () => this.zoomBy(1 / ZOOM_STEP),
      fit: () => this.zoomBy(0),
      png: () => this.save("png"),
      svg: () => this.save("svg"),
    };
    for (const [name, action] of Object.entries(actions))
      this.part(name).addEventListener("click", action);
    this.part("scrub").addEventListener("input", ({ target }) => this.seek(Number(target.value)));
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  // Shows a scene. `ui/player.py` explains most of the options. The others are:
  //   subject     what is pictured. The zoom is kept for as long as it stays the same.
  //   onClick     gets the id of a clicked node.
  //   loadPlotly  fetches Plotly before a frame is saved, where the page does not hold it.
  show(scene, options) {
    const before = this.scene;
    const isNew = scene !== before || options.question !== this.options?.question;
    if (options.subject !== this.options?.subject || scene.view !== before?.view)
      this.zoom = { factor: 1 };
    this.scene = scene;
    this.options = options;
    if (isNew) this.open(before);
    this.arrange();
    return this.draw();
  }

  // Goes to the frame on which a new scene opens. `before` is the scene that it replaces, if any.
  open(before) {
    const { opens } = this.options;
    this.pause();
    this.panels = [];
    if (this.scene.view === "Close-up") {
      const wasOnARound = before && this.frame < before.end;
      this.frame = Math.min(this.last, wasOnARound ? this.frame : 1);
    } else {
      this.frame = opens === "start" && !this.answered ? 0 : this.last;
    }
    if (opens === "play" && before) this.toggle();
  }

  // Gives each panel a picture, and moves the legend and the count to where this player has them.
  arrange() {
    const { scene, options, pictures } = this;
    for (const spare of pictures.splice(scene.panels.length)) spare.element.remove();
    while (pictures.length < scene.panels.length) {
      pictures.push(new Picture(this, pictures.length));
      this.part("pictures").append(pictures.at(-1).element);
    }
    // `player.css` says what each of these classes means.
    const compact = scene.end === 0 && !options.steady;
    const classes = {
      plain: scene.end === 0,
      compact,
      lean: Boolean(options.lean) && !compact,
      pair: scene.panels.length > 1,
      close: scene.view === "Close-up",
    };
    for (const [name, isOn] of Object.entries(classes)) this.root.classList.toggle(name, isOn);
    if (compact) this.part("bar").prepend(this.part("legend"));
    else this.part(options.lean ? "foot" : "side").append(this.part("legend"));
    if (options.lean) this.part("when").after(this.part("count"));
    this.part("scrub").max = this.last;
    this.layersInLegend = null;
  }

  // The last frame. A close-up shows what fires, so it has none for the end of the cascade.
  get last() {
    return this.scene.view === "Close-up" ? this.scene.end - 1 : this.scene.end;
  }

  // The round whose states are drawn.
  get round() {
    return this.frame;
  }

  get layers() {
    if (!pageColours(this.root).dark) return this.scene.layers;
    this.scene.darkLayers ??= layersOnDark(this.scene.layers);
    return this.scene.darkLayers;
  }

  // The milliseconds for which a frame shows while playing.
  get pace() {
    if (this.scene.view === "Close-up") return READING_PACE;
    return clamp(PACE.longestPlay / this.last, PACE.quickest, PACE.slowest);
  }

  get showsChances() {
    return this.scene.view === "Chances";
  }

  // Whether hyperedges say how many active members they need.
  get showsNeeds() {
    const mayHaveSeeds = this.scene.end > 0 || Boolean(this.options.steady);
    return this.scene.thresholds && !this.showsChances && mayHaveSeeds;
  }

  get countMeaning() {
    return this.showsChances ? "on average" : "active";
  }

  get answered() {
    return answeredQuestions.has(this.options.question);
  }

  // Whether a lesson's question is still open.
  get asking() {
    return Boolean(this.options.question) && !this.answered;
  }

  get takesClicks() {
    return Boolean(this.options.onClick) && !(this.options.locked && this.asking);
  }

  // Whether a tip may say what happens in this round. It must not give a lesson's answer away.
  mayTell(round) {
    const hasBeenSeen = round !== NEVER && round <= this.frame;
    return this.scene.end > 0 && (!this.asking || hasBeenSeen);
  }

  // The panel of a picture, in this frame. It is the same object for as long as no mark moves.
  panelAt(place) {
    const panel = this.scene.panels[place];
    const frame = panel.frames ? this.frame : 0;
    this.panels[place] ??= [];
    this.panels[place][frame] ??= { ...panel, end: this.scene.end, ...panel.frames?.[frame] };
    return this.panels[place][frame];
  }

  // The height that is on offer for a picture, in pixels.
  room() {
    const { height, fill } = this.options;
    const scale = typeScale();
    if (fill == null) {
      const inWindow = Math.max(height, innerHeight - ROOM_AROUND * scale);
      return Math.round(Math.min(height * scale, inWindow));
    }
    const scrolled = this.root.closest("[data-testid=stMain]")?.scrollTop ?? scrollY;
    const above = this.pictures[0].canvas.getBoundingClientRect().top + scrolled;
    const below =
      this.root.getBoundingClientRect().bottom -
      this.part("pictures").getBoundingClientRect().bottom;
    const left = innerHeight - above - below - fill * PIXELS_IN_A_REM * scale;
    // In steps of 4, so that rounding in the page's layout causes no redraw.
    return Math.max(height, Math.floor(left / 4) * 4);
  }

  // The legend's entries, as traces, under their headings.
  legendGroups() {
    const hasStates = this.scene.end > 0 || this.showsChances;
    const named = this.layers.filter(
      ({ trace, state }) => trace.name && (hasStates || state === "untouched"),
    );
    const [nodes, edges] = [[], []];
    for (const { marks, trace } of named.reverse()) {
      if (marks === "edges" || marks === "hulls") edges.push(trace);
      else nodes.push(trace);
    }
    if (this.scene.highlight)
      nodes.push({
        name: this.scene.highlight,
        marker: { symbol: "circle-open", color: HIGHLIGHT },
      });
    return edges.length > 0 ? { Nodes: nodes, Hyperedges: edges } : { Nodes: nodes };
  }

  fillLegend() {
    this.layersInLegend = this.layers;
    const groups = Object.entries(this.legendGroups());
    const hasHeadings = this.scene.end > 0 && groups.length > 1;
    const groupElement = ([heading, entries]) => {
      const group = htmlElement("div", "", ...entries.map(legendEntry));
      if (hasHeadings) group.prepend(htmlElement("b", "", heading));
      return group;
    };
    this.part("legend").replaceChildren(...groups.map(groupElement));
  }

  fillNote() {
    const panels = this.pictures.map(({ panel }) => panel);
    const areAlike = panels.every(({ note }) => note === panels[0].note);
    const titled = ({ note, title }) => (note && title ? `${title}: ${note}` : note);
    const notes = areAlike ? [panels[0].note] : panels.map(titled);
    this.part("note").textContent = [...notes, panels[0].advice].filter(Boolean).join(" ");
  }

  nodeFacts(panel, at, isChoosable) {
    return cascadeNodeFacts(this, panel, at, isChoosable);
  }

  // The frame, in words.
  get when() {
    const rounds = this.scene.end - 1;
    if (this.frame > rounds)
      return rounds > 0 ? `End: ${counted(rounds, "round")}` : "End: no rounds";
    return this.asking ? `Round ${this.frame}` : `Round ${this.frame} of ${rounds}`;
  }

  // What a panel shows, for a screen reader and for a saved frame.
  caption(panel) {
    const count = `${withCommas(activeAt(panel, this.frame))} of ${counted(this.scene.nodeCount, "node")}`;
    if (this.showsChances) return `${count} on average`;
    return this.scene.end === 0 ? "" : `${count} active. ${this.when}`;
  }

  // Requests that come before the browser has shown the last one merge, so scrubbing never lags.
  async draw() {
    this.stale = true;
    if (this.drawing) return;
    this.drawing = true;
    try {
      while (this.stale && this.root.clientWidth > 0) {
        this.stale = false;
        this.drawFrame();
        await new Promise(requestAnimationFrame);
      }
    } finally {
      this.drawing = false;
    }
  }

  drawFrame() {
    const { frame, scene, root } = this;
    const { question, answering_frame: answeringFrame } = this.options;
    if (question && frame > 0 && frame >= (answeringFrame ?? this.last))
      answeredQuestions.add(question);
    root.style.setProperty("--played", `${(100 * frame) / (this.last || 1)}%`);
    root.style.setProperty("--paper", pageColours(root).paper);
    this.part("scrub").value = frame;
    this.part("scrub").setAttribute("aria-valuetext", this.caption(scene.panels[0]));
    this.part("when").textContent = this.when;
    if (this.layersInLegend !== this.layers) this.fillLegend();
    this.fillNote();
    for (const picture of this.pictures) picture.draw();
    this.drawTotals();
    // A style in `asking.py` reads this, and swaps the lesson's question for its answer.
    if (question) document.body.dataset.answered = this.answered ? question : "";
    Object.assign(root.dataset, { frame, view: scene.view, spread: scene.panels[0].active.at(-1) });
  }

  drawTotals() {
    const { scene, frame } = this;
    const counts = scene.panels.map((panel) => withCommas(activeAt(panel, frame)));
    this.part("count b").textContent = counts.join(" vs ");
    this.part("count span").textContent = `of ${withCommas(scene.nodeCount)} ${this.countMeaning}`;
    if (this.part("curve").clientWidth > 0) drawSpreadChart(this.part("curve"), scene, frame);
  }

  canStep(move) {
    return this.frame + move >= 0 && this.frame + move <= this.last;
  }

  seek(frame) {
    this.pause();
    this.frame = Math.max(0, Math.min(this.last, frame));
    this.draw();
  }

  // Plays, or pauses if it is playing.
  toggle() {
    if (this.timer || this.last === 0) return this.pause();
    if (this.frame === this.last) this.seek(0);
    const stride = Math.ceil(this.scene.end / MOST_FRAMES_PLAYED);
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
    this.part("play path").setAttribute("d", ICONS[icon]);
  }

  // The point `fixed` of the layout stays where it is on screen. Without one, the centre does.
  zoomBy(change, fixed) {
    const factor = clamp(this.zoom.factor * change, 1, MOST_ZOOM);
    let centre = this.zoom.centre ?? this.pictures[0].viewport.centre;
    if (fixed)
      centre = centre.map(
        (at, axis) => fixed[axis] + ((at - fixed[axis]) * this.zoom.factor) / factor,
      );
    this.zoom = factor < LEAST_ZOOM ? { factor: 1 } : { factor, centre };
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
