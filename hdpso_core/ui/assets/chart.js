// The sizes that a figure states for itself, at the page's scale of type.
function enlarged(value, scale, path = "") {
  if (typeof value === "number") return /(font|marker)\.size$|line\.width$|margin\.[ltrb]$|[xy]shift$|\.a[xy]$/.test(path) ? value * scale : value;
  if (Array.isArray(value)) return /\.[xyz]$/.test(path) ? value : value.map((each) => enlarged(each, scale, path));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, enlarged(each, scale, `${path}.${name}`)]));
}

// The pixels from the top of an element to `spare` rem above the foot of the unscrolled window.
function roomBelow(element, spare) {
  const top = element.getBoundingClientRect().top + (element.closest("[data-testid=stMain]")?.scrollTop ?? 0);
  return Math.floor((innerHeight - top - spare * 16 * typeScale()) / 4) * 4;
}

export default function ({ parentElement, data, setTriggerValue }) {
  const plot = parentElement.querySelector(".hdpso-chart");
  if (plot.shown === data.figure) return;
  plot.shown = data.figure;
  plot.setAttribute("aria-label", data.description);
  if (!plot.data) plot.style.height = `${data.height * typeScale()}px`;

  // A redraw would cut a drag or a click short, so it waits until the button is up.
  if (!("pressed" in plot)) {
    plot.pressed = null;
    plot.addEventListener("pointerdown", () => {
      plot.pressed = new Promise((resolve) => {
        for (const end of ["pointerup", "pointercancel"]) {
          window.addEventListener(end, () => setTimeout(resolve, 100), { once: true });
        }
      });
    }, true);
  }
  const draw = async () => {
    await Promise.all([loadPlotly(data.plotly), plot.pressed]);
    // It may have left the page during the wait, and then has no size or colours to draw with.
    if (!plot.isConnected) return;
    const scale = typeScale();
    const figure = scale === 1 ? JSON.parse(plot.shown) : enlarged(JSON.parse(plot.shown), scale);
    figure.layout.height = Math.round(figure.layout.height * scale);
    if (data.fill != null) {
      plot.room = () => roomBelow(plot, data.fill);
      figure.layout.height = Math.max(data.height, plot.room());
    }
    // On a phone, a legend at the side would leave the plot no room.
    const hasLegend = figure.layout.showlegend ?? figure.data.length > 1;
    if (plot.clientWidth < 480 && hasLegend && !figure.layout.legend) {
      figure.layout.legend = { orientation: "h", y: 1.1, yanchor: "bottom", font: { size: 12 } };
      figure.layout.height += 90;
    }
    plot.style.height = `${figure.layout.height}px`;
    await drawFigure(plot, figure);
    keepFresh(plot, () => draw().then(() => plot.clientWidth > 0 && Plotly.Plots.resize(plot)));
    plot.removeAllListeners("plotly_click");
    if (data.clickable) {
      plot.on("plotly_click", ({ points: [point] }) =>
        setTriggerValue("clicked", { x: point.x, y: point.y, customdata: point.customdata ?? null }));
    }
  };
  draw();
}
