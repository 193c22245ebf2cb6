export default function ({ parentElement, data, setTriggerValue }) {
  const plot = parentElement.querySelector(".hdpso-chart");
  if (plot.shown === data.figure) return;
  plot.shown = data.figure;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = `${data.height}px`;
  const draw = () => drawFigure(plot, JSON.parse(plot.shown));
  loadPlotly(data.plotly).then(draw).then(() => {
    keepFresh(plot, () => draw().then(() => Plotly.Plots.resize(plot)));
    plot.removeAllListeners("plotly_click");
    if (data.clickable) {
      plot.on("plotly_click", ({ points: [point] }) =>
        setTriggerValue("clicked", { x: point.x, y: point.y, customdata: point.customdata ?? null }));
    }
  });
}
