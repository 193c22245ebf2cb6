export default function ({ parentElement, data, setTriggerValue }) {
  const plot = parentElement.querySelector(".hdpso-chart");
  if (plot.shown === data.figure) return;
  plot.shown = data.figure;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = `${data.height}px`;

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
    await drawFigure(plot, JSON.parse(plot.shown));
  };
  draw().then(() => {
    keepFresh(plot, () => draw().then(() => Plotly.Plots.resize(plot)));
    plot.removeAllListeners("plotly_click");
    if (data.clickable) {
      plot.on("plotly_click", ({ points: [point] }) =>
        setTriggerValue("clicked", { x: point.x, y: point.y, customdata: point.customdata ?? null }));
    }
  });
}
