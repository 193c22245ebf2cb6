// Draws a figure in the colours of the page around it. The dashboard and exported pages share this.

function paperBehind(element) {
  if (!element) return null;
  const { backgroundColor } = getComputedStyle(element);
  return backgroundColor.startsWith("rgb(") ? backgroundColor : paperBehind(element.parentElement);
}

function pageColours(element) {
  const { color, fontFamily } = getComputedStyle(element);
  const [red, green, blue] = color.match(/[\d.]+/g).map(Number);
  const dark = red + green + blue > 382;
  return { text: color, paper: paperBehind(element) ?? (dark ? "#0e1117" : "#ffffff"), font: fontFamily, dark };
}

// Above 1 in presentation mode, and where the reader has asked the browser for larger type.
const typeScale = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;

function pageTemplate(element) {
  const size = 14 * typeScale();
  const { text, paper, font } = pageColours(element);
  const grid = "rgba(138,143,152,0.22)";
  const axis = { gridcolor: grid, linecolor: grid, zeroline: false, automargin: true, ticklabelstandoff: 4, title: { standoff: 10, font: { size } } };
  return {
    layout: {
      font: { color: text, family: font, size },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      margin: { l: 10, r: 10, t: 30 * typeScale(), b: 10 },
      legend: { tracegroupgap: 0 },
      xaxis: axis,
      yaxis: axis,
      hoverlabel: { bgcolor: paper, font: { color: text, size }, namelength: -1 },
      modebar: { bgcolor: "rgba(0,0,0,0)", color: "#8a8f98", activecolor: text },
    },
  };
}

function toolbar() {
  const save = (format, icon) => ({
    name: `Download as ${format.toUpperCase()}`,
    icon,
    click: (plot) => Plotly.downloadImage(plot, { format, filename: "hdpso", scale: format === "png" ? 2 : 1 }),
  });
  return [["zoom2d", "pan2d", "resetScale2d"], [save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)]];
}

// Plotly.react changes only what differs, so nothing flickers and the zoom stays. That holds only
// while the config is the same, so it is given once.
function drawFigure(element, figure, config = {}) {
  const layout = { ...figure.layout, template: pageTemplate(element) };
  if (element.data) return Plotly.react(element, figure.data, layout);
  return Plotly.newPlot(element, figure.data, layout, { displaylogo: false, responsive: true, modeBarButtons: toolbar(), ...config });
}
