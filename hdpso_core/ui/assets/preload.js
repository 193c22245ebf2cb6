// Loads Plotly and draws once out of sight, while the user reads the page. A browser runs code
// slowly the first time, so this spares the first real plot that wait.

export default async function ({ data }) {
  if (window.hdpsoPlotly) return;
  await loadPlotly(data.plotly);
  await new Promise((resolve) => setTimeout(resolve));  // Lets a plot that is waiting go first.
  if (document.querySelector(".js-plotly-plot")) return;
  const plot = document.body.appendChild(document.createElement("div"));
  plot.style.cssText = "position: fixed; width: 300px; visibility: hidden";
  await drawFigure(plot, {
    data: [{ x: [0, 1], y: [0, 1], mode: "lines+markers" }],
    layout: { height: 200, xaxis: { title: { text: "x" } }, annotations: [{ text: "y", x: 1, y: 1 }] },
  });
  Plotly.purge(plot);
  plot.remove();
}
