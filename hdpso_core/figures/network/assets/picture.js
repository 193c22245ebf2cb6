// One panel of a player: the plot, and what pointing at it shows. Names only ever become text nodes.

const LEAST_DRAG = 5; // In pixels. A shorter movement of the pointer is a click.
const HIGHLIGHT = "#009e73";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

class Picture {
  constructor(player, place) {
    Object.assign(this, { player, place, pointed: null, element: document.createElement("div") });
    this.element.className = "picture";
    this.element.innerHTML = `<div class="title"></div>
      <div class="canvas" tabindex="0" role="application">
        <canvas class="marks"></canvas><svg class="text"><g class="bands"></g><g class="ticks"></g><g class="labels"></g></svg><svg class="highlight"></svg><div class="tip" role="status" hidden></div>
      </div>`;
    for (const part of ["title", "canvas", "marks", "bands", "ticks", "labels", "highlight", "tip"]) this[part] = this.element.querySelector(`.${part}`);
    this.canvas.addEventListener("mousemove", (event) => this.point(event.buttons ? null : this.markAt(event)));
    this.canvas.addEventListener("mouseleave", () => this.point(null));
    this.canvas.addEventListener("blur", () => this.point(null));
    this.canvas.addEventListener("pointerdown", (event) => this.beginDrag(event));
    this.canvas.addEventListener("click", (event) => {
      if (this.dragged) return;
      const mark = this.markAt(event);
      this.point(mark);
      if (this.choose(mark)) this.point(null); // The tip would hide what the click has changed.
    });
    this.canvas.addEventListener("keydown", (event) => this.press(event));
    this.canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // A bare wheel scrolls the page.
      event.preventDefault();
      const [x, y] = this.pixelOf(event);
      player.zoomBy(event.deltaY < 0 ? 1.25 : 0.8, [this.viewport.layoutX(x), this.viewport.layoutY(y)]);
    }, { passive: false });
  }

  get panel() { return this.player.panelAt(this.place); }

  // The zoom is a factor and a centre, so it outlives any new scene or size.
  makeViewport() {
    const { scene, zoom } = this.player;
    const [rounds, close] = [scene.view === "Rounds", scene.view === "Close-up"];
    const width = this.canvas.clientWidth;
    const tallest = innerWidth > 640 ? 1.25 : 0.95; // On a phone, a tall picture would be hard to scroll past.
    const tall = Math.min(this.player.room(), Math.max(280, Math.round(width * tallest)));
    // Type and marks grow with the page's type, and a little with a large picture.
    const unit = Math.max(typeScale(), Math.min(1.25, width / 850, tall / 520));
    const height = tall - (rounds ? Math.round(28 * unit) : 0);
    const [left, bottom, right, top] = this.panel.bounds;
    const pad = unit * (close ? 8 : this.panel.fixedLabels ? 38 : scene.view === "Hulls" ? 16 : 24);
    const names = rounds ? Math.min(width / 4, seedNamesWidth(this.panel, pageColours(this.element).font, unit)) : 0;
    const padUp = unit * (rounds ? 8 : close ? CAPTION_STRIP : this.panel.fixedLabels ? 34 : 22);
    const fit = [(width - 2 * pad - names) / (right - left), (height - 2 * padUp) / (top - bottom)];
    const [across, up] = fit.map((own) => zoom.factor * (rounds || close ? own : Math.min(own, 1.6 * Math.min(...fit))));
    const centre = zoom.centre ?? [(left + right - names / across) / 2, (bottom + top) / 2];
    const spacing = this.panel.spacing * (rounds || close ? Math.min(across, up) : Math.sqrt(across * up));
    return {
      width, height, tall, centre, unit,
      nodeSize: Math.min(24 * unit, Math.max(3, spacing * 0.42)),
      discSize: Math.min(76 * unit, spacing * (scene.view === "Hulls" ? 0.75 : this.panel.fixedLabels ? 1.5 : 1.9)),
      x: (x) => width / 2 + (x - centre[0]) * across,
      y: (y) => height / 2 - (y - centre[1]) * up,
      layoutX: (x) => centre[0] + (x - width / 2) / across,
      layoutY: (y) => centre[1] - (y - height / 2) / up,
    };
  }

  draw() {
    const { scene, frame, round, zoom, options } = this.player;
    const [panel, colours, viewport] = [this.panel, pageColours(this.element), this.viewport = this.makeViewport()];
    const look = [viewport.width, viewport.tall, viewport.unit, zoom.factor, viewport.centre, colours.text].join();
    if (this.written?.panel !== panel || this.written.look !== look) {
      const placed = placeLabels(panel, scene, viewport, colours, this.player.showsNeeds);
      this.written = { panel, look, ticks: roundTicks(panel.ticks, viewport), ...placed };
      this.writeText();
    }
    const active = panel.active[Math.min(frame, panel.active.length - 1)];
    this.title.textContent = panel.title && `${panel.title}: ${active.toLocaleString("en")} ${this.player.showsChances ? "on average" : "active"}`;
    this.title.dataset.place = this.place;
    this.canvas.style.height = `${viewport.tall}px`;
    this.canvas.setAttribute("aria-label", `${scene.view} view. Arrow keys move between nodes, or with Shift between hyperedges` +
      `${options.onClick ? ", Enter chooses one" : ""}, Space plays, plus and minus zoom.`);
    this.canvas.classList.toggle("zoomed", zoom.factor > 1);
    const marks = frameTraces({ ...scene, layers: this.player.layers }, panel, round, viewport, colours.paper).filter(({ x }) => x.length > 0);
    this.traces = [...marks, ...this.written.leaders];
    paint(this.marks, this.traces, viewport);
    this.shiftBy(0, 0);
    this.point(this.pointed);
  }

  // Writes the labels, and in the Rounds view the axis and the shading of large rounds.
  writeText() {
    const { viewport, written: { panel, labels, ticks } } = this;
    this.labels.replaceChildren(...labels.map(labelElement));
    const [y, size] = [(viewport.height + viewport.tall) / 2, 14 * viewport.unit];
    this.ticks.replaceChildren(...ticks.map(([x, text]) => labelElement({ text, x: viewport.x(x), y, size })));
    this.bands.replaceChildren(...panel.shapes.map(({ x0, x1, fillcolor }) =>
      svgElement("rect", { x: viewport.x(x0), width: viewport.x(x1) - viewport.x(x0), height: viewport.height, fill: fillcolor })));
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
      this.player.panTo([viewport.layoutX(viewport.width / 2 - right), viewport.layoutY(viewport.height / 2 - down)]);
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

  pixelOf({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  markAt(event) {
    if (!this.viewport) return null;
    const [x, y] = this.pixelOf(event);
    const { viewport, panel } = this;
    const hulls = panel.edges.hull.length > 0;
    let [found, nearest] = [null, Math.max(10, viewport.nodeSize * 0.8)];
    const consider = (kind, at) => {
      const distance = Math.hypot(viewport.x(panel[kind].x[at]) - x, viewport.y(panel[kind].y[at]) - y);
      if (distance < nearest) [found, nearest] = [{ kind, id: panel[kind].id[at] }, distance];
    };
    for (const kind of hulls ? ["nodes"] : ["nodes", "edges"]) panel[kind].x.forEach((_, at) => consider(kind, at));
    if (found || !hulls) return found;
    nearest = Infinity;
    panel.edges.hull.forEach((hull, at) => insideHull(hull, viewport.layoutX(x), viewport.layoutY(y)) && consider("edges", at));
    return found;
  }

  // A mark that stands for several nodes has a negative id.
  choosable(mark) { return mark?.kind === "nodes" && mark.id >= 0 && this.place === 0 && this.player.takesClicks; }

  choose(mark) {
    const taken = this.choosable(mark);
    if (taken) this.player.options.onClick(mark.id);
    return taken;
  }

  enter() {
    this.canvas.focus({ preventScroll: true });
    this.point({ kind: "nodes", id: this.panel.nodes.id[this.panel.labelOrder[0]] });
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const kind = event.shiftKey ? "edges" : "nodes";
    const marks = this.panel[kind];
    const order = event.shiftKey ? [...marks.id.keys()] : this.panel.labelOrder;
    const from = this.pointed?.kind === kind ? marks.id.indexOf(this.pointed.id) : -1;
    if (event.key in ARROWS && order.length) {
      const [dx, dy] = ARROWS[event.key];
      const cost = (at) => {
        const [x, y] = [marks.x[at] - marks.x[from], marks.y[at] - marks.y[from]];
        return x * dx + y * dy > 0 ? x * dx + y * dy + 2 * Math.abs(x * dy - y * dx) : Infinity;
      };
      const next = from < 0 ? order[0] : order.reduce((best, at) => (cost(at) < cost(best) ? at : best), from);
      this.point({ kind, id: marks.id[next] });
      if (this.player.zoom.factor > 1) this.player.panTo([marks.x[next], marks.y[next]]);
    } else if (event.key === "Enter") this.choose(this.pointed);
    else if (event.key === " ") this.player.toggle();
    else if (event.key === "+" || event.key === "=") this.player.zoomBy(1.5);
    else if (event.key === "-") this.player.zoomBy(1 / 1.5);
    else return;
    event.preventDefault();
  }

  // Drawn over the plot and not in it, so pointing costs no redraw.
  point(mark) {
    const { viewport, panel } = this;
    const at = mark ? panel[mark.kind].id.indexOf(mark.id) : -1;
    this.pointed = at < 0 ? null : mark;
    this.tip.hidden = at < 0;
    this.highlight.replaceChildren();
    this.canvas.classList.toggle("choosing", at >= 0 && this.choosable(mark));
    if (at < 0) return;
    const pixel = (marks, place) => [viewport.x(marks.x[place]), viewport.y(marks.y[place])];
    const [x, y] = pixel(panel[mark.kind], at);
    const lit = mark.kind === "nodes" ? [at] : panel.edges.members[at];
    const hull = mark.kind === "edges" && panel.edges.hull[at];
    if (hull) this.highlight.append(svgElement("polygon", { points: hull.x.map((_, corner) => pixel(hull, corner)).join(" ") }));
    const radius = Math.max(6, viewport.nodeSize * 0.85);
    for (const node of lit) {
      const [cx, cy] = pixel(panel.nodes, node);
      const short = Math.max(0, 1 - radius / Math.hypot(cx - x, cy - y));
      if (!hull) this.highlight.append(svgElement("line", { x1: x, y1: y, x2: x + (cx - x) * short, y2: y + (cy - y) * short }));
      this.highlight.append(svgElement("circle", { cx, cy, r: radius, "data-node": panel.nodes.id[node] }));
    }
    const [name, ...facts] = mark.kind === "nodes" ? this.player.nodeFacts(panel, at, this.choosable(mark)) : this.edgeFacts(at);
    this.tip.replaceChildren(Object.assign(document.createElement("b"), { textContent: name }), facts.filter(Boolean).join("\n"));
    // The tip stands clear of what is lit, where there is room.
    const xs = [x, ...lit.map((node) => viewport.x(panel.nodes.x[node]))];
    const [before, after] = [Math.min(...xs) - radius - 8 - this.tip.offsetWidth, Math.max(...xs) + radius + 8];
    const last = viewport.width - this.tip.offsetWidth;
    this.tip.style.left = `${Math.max(0, Math.min(last, after - last < -before || after <= last ? after : before))}px`;
    this.tip.style.top = `${Math.max(0, Math.min(viewport.tall - this.tip.offsetHeight, y - this.tip.offsetHeight - 6))}px`;
  }

  edgeFacts(at) {
    const { edges, nodes } = this.panel;
    const { frame, scene } = this.player;
    if (edges.caption) return [edges.name[at], edges.caption[at]];
    const [round, members, size] = [edges.round[at], edges.members[at], edges.size[at]];
    const isStill = scene.swarm || this.player.showsChances;
    const need = scene.thresholds && !this.player.showsChances && (edges.need[at] > size ? "off" : `needs ${edges.need[at]}`);
    const names = members.slice(0, 6).map((node) => shortened(nodes.name[node])).join(", ");
    return [
      edges.name[at] + (edges.copies[at] > 1 ? ` and ${counted(edges.copies[at] - 1, "identical hyperedge")}` : ""),
      [isStill ? counted(size, "member") : `${activeMembers(this.panel, at, frame)} of ${size} active`, need].filter(Boolean).join(", "),
      !scene.swarm && this.player.tells(round) && (round === NEVER ? "Never fires" : `${round < frame ? "Fired" : "Fires"} in round ${round}`),
      names + (members.length > 6 ? `, and ${members.length - 6} more` : ""),
      size > members.length && `${counted(size - members.length, "member")} not drawn`,
    ];
  }
}
