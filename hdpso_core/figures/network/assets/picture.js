// One picture of a player. It draws a panel, and answers the pointer and the keys.

const LEAST_DRAG = 5; // In pixels. A shorter movement of the pointer is a click.
const ZOOM_STEP = 1.5; // Of a key or a button.
const WHEEL_STEP = 1.25;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const PICTURE_HTML = `
  <div class="title"></div>
  <div class="canvas" tabindex="0" role="application">
    <canvas class="marks"></canvas>
    <svg class="text"><g class="bands"></g><g class="ticks"></g><g class="labels"></g></svg>
    <svg class="highlight"></svg>
    <div class="tip" role="status" hidden></div>
  </div>`;

class Picture {
  // `place` is 0, or 1 for the picture of a second seed set.
  constructor(player, place) {
    this.player = player;
    this.place = place;
    this.pointed = null;
    this.element = htmlElement("div", "picture");
    this.element.innerHTML = PICTURE_HTML;
    for (const part of [
      "title",
      "canvas",
      "marks",
      "bands",
      "ticks",
      "labels",
      "highlight",
      "tip",
    ]) {
      this[part] = this.element.querySelector(`.${part}`);
    }
    this.title.dataset.place = place;

    const { canvas } = this;
    canvas.addEventListener("mousemove", (event) =>
      this.point(event.buttons ? null : this.markAt(event)),
    );
    canvas.addEventListener("mouseleave", () => this.point(null));
    canvas.addEventListener("blur", () => this.point(null));
    canvas.addEventListener("pointerdown", (event) => this.beginDrag(event));
    canvas.addEventListener("click", (event) => this.click(event));
    canvas.addEventListener("keydown", (event) => this.press(event));
    canvas.addEventListener("wheel", (event) => this.turnWheel(event), { passive: false });
  }

  get panel() {
    return this.player.panelAt(this.place);
  }

  draw() {
    const { player, panel } = this;
    const { scene, zoom } = player;
    const colours = pageColours(this.element);
    const space = { width: this.canvas.clientWidth, room: player.room(), font: colours.font };
    const viewport = new Viewport(panel, scene.view, zoom, space);
    this.viewport = viewport;

    // A step moves no mark, so the text is only placed anew when the panel or its look changes.
    const look = JSON.stringify([viewport, colours.text]);
    if (this.written?.panel !== panel || this.written.look !== look) {
      const placed = placeLabels(panel, scene, viewport, colours, player.showsNeeds);
      this.written = { panel, look, ticks: roundTicks(panel.ticks, viewport), ...placed };
      this.writeText();
    }
    const layered = { layers: player.layers, hues: scene.hues };
    const marks = frameTraces(layered, panel, player.round, viewport, colours.paper);
    this.traces = [...marks, ...this.written.leaders];
    paint(this.marks, this.traces, viewport);

    this.canvas.style.height = `${viewport.heightWithAxis}px`;
    this.canvas.classList.toggle("zoomed", zoom.factor > 1);
    this.describe();
    this.shiftBy(0, 0);
    this.point(this.pointed);
  }

  // Writes the labels, and in the Rounds view the axis and the shading of large rounds.
  writeText() {
    const { viewport } = this;
    const { panel, labels, ticks } = this.written;
    const tickElement = ([x, text]) => {
      const y = (viewport.height + viewport.heightWithAxis) / 2;
      return labelElement({ text, x: viewport.x(x), y, size: LABEL_SIZE * viewport.unit });
    };
    const bandElement = ({ x0, x1, fillcolor: fill }) => {
      const x = viewport.x(x0);
      return svgElement("rect", { x, width: viewport.x(x1) - x, height: viewport.height, fill });
    };
    this.labels.replaceChildren(...labels.map(labelElement));
    this.ticks.replaceChildren(...ticks.map(tickElement));
    this.bands.replaceChildren(...panel.shapes.map(bandElement));
  }

  // Sets the title, which only pictures side by side have, and what a screen reader says.
  describe() {
    const { player, panel } = this;
    const count = withCommas(activeAt(panel, player.frame));
    this.title.textContent = panel.title && `${panel.title}: ${count} ${player.countMeaning}`;
    const keys = ["Arrow keys move between nodes, or with Shift between hyperedges"];
    if (player.options.onClick) keys.push("Enter chooses one");
    keys.push("Space plays", "plus and minus zoom");
    this.canvas.setAttribute("aria-label", `${player.scene.view} view. ${keys.join(", ")}.`);
  }

  // Dragging pans a zoomed picture. Until it is let go, what is drawn only slides along.
  beginDrag(start) {
    this.dragged = false;
    if (this.player.zoom.factor === 1 || start.button !== 0) return;
    const offset = ({ clientX, clientY }) => [clientX - start.clientX, clientY - start.clientY];
    const listening = new AbortController();
    const listen = (type, action) => addEventListener(type, action, { signal: listening.signal });
    listen("pointermove", (event) => {
      this.dragged ||= Math.hypot(...offset(event)) >= LEAST_DRAG;
      if (this.dragged) this.shiftBy(...offset(event));
    });
    listen("pointerup", (event) => {
      listening.abort();
      if (!this.dragged) return;
      const { viewport } = this;
      const [right, down] = offset(event);
      this.player.panTo([
        viewport.layoutX(viewport.width / 2 - right),
        viewport.layoutY(viewport.height / 2 - down),
      ]);
    });
    listen("pointercancel", () => {
      listening.abort();
      this.shiftBy(0, 0);
    });
  }

  shiftBy(right, down) {
    for (const part of [this.marks, this.labels]) part.style.translate = `${right}px ${down}px`;
    for (const part of [this.bands, this.ticks]) part.style.translate = `${right}px`;
  }

  turnWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return; // A bare wheel scrolls the page.
    event.preventDefault();
    const [x, y] = this.pixelOf(event);
    const underPointer = [this.viewport.layoutX(x), this.viewport.layoutY(y)];
    this.player.zoomBy(event.deltaY < 0 ? WHEEL_STEP : 1 / WHEEL_STEP, underPointer);
  }

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  markAt(event) {
    if (!this.viewport) return null;
    const [x, y] = this.pixelOf(event);
    return markNear(x, y, this.panel, this.viewport);
  }

  // A mark that stands for several nodes has a negative id.
  isChoosable(mark) {
    return mark?.kind === "nodes" && mark.id >= 0 && this.place === 0 && this.player.takesClicks;
  }

  click(event) {
    if (this.dragged) return;
    const mark = this.markAt(event);
    if (this.isChoosable(mark)) {
      this.player.options.onClick(mark.id);
      this.point(null); // The tip would hide what the click has changed.
    } else {
      this.point(mark); // On a touch screen, a tap is the only way to point.
    }
  }

  // Takes the keyboard's focus, and points at the first node.
  enter() {
    this.canvas.focus({ preventScroll: true });
    this.point({ kind: "nodes", id: this.panel.nodes.id[this.panel.labelOrder[0]] });
  }

  press(event) {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) this.pointOnward(event.shiftKey ? "edges" : "nodes", ARROWS[key]);
    else if (key === "Enter") {
      if (this.isChoosable(this.pointed)) this.player.options.onClick(this.pointed.id);
    } else if (key === " ") this.player.toggle();
    else if (key === "+" || key === "=") this.player.zoomBy(ZOOM_STEP);
    else if (key === "-") this.player.zoomBy(1 / ZOOM_STEP);
    else return;
    event.preventDefault();
  }

  // Points at the next mark of this kind in a direction, or at the first if none is pointed at.
  pointOnward(kind, direction) {
    const marks = this.panel[kind];
    const places = kind === "nodes" ? this.panel.labelOrder : [...marks.id.keys()];
    if (places.length === 0) return;
    const from = this.pointed?.kind === kind ? marks.id.indexOf(this.pointed.id) : -1;
    const next = from < 0 ? places[0] : nextMark(marks, places, from, direction);
    this.point({ kind, id: marks.id[next] });
    if (this.player.zoom.factor > 1) this.player.panTo([marks.x[next], marks.y[next]]);
  }

  // Highlights a mark and shows its tip, or with null clears both. Neither needs a redraw.
  point(mark) {
    const { player, viewport, panel } = this;
    const at = mark ? panel[mark.kind].id.indexOf(mark.id) : -1;
    const isDrawn = at >= 0;
    this.pointed = isDrawn ? mark : null;
    this.tip.hidden = !isDrawn;
    this.highlight.replaceChildren();
    this.canvas.classList.toggle("choosing", isDrawn && this.isChoosable(mark));
    if (!isDrawn) return;

    const isNode = mark.kind === "nodes";
    const [x, y] = viewport.pixelOf(panel[mark.kind], at);
    const highlighted = {
      x,
      y,
      nodes: isNode ? [at] : panel.edges.members[at],
      hull: isNode ? null : panel.edges.hull[at],
      radius: Math.max(6, viewport.nodeSize * 0.85),
    };
    this.highlight.append(...highlightElements(highlighted, panel, viewport));
    const [name, ...facts] = isNode
      ? player.nodeFacts(panel, at, this.isChoosable(mark))
      : edgeFacts(player, panel, at);
    this.tip.replaceChildren(htmlElement("b", "", name), facts.filter(Boolean).join("\n"));
    placeTip(this.tip, highlighted, panel, viewport);
  }
}
