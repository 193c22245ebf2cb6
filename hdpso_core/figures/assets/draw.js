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

function pageTemplate(element, colours = {}) {
  const size = 14 * typeScale();
  const { text, paper, font } = { ...pageColours(element), ...colours };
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

// A file cannot hold the page's own font. Measured in that and drawn in another, a legend is clipped.
const SAVED_FONT = "Arial, Helvetica, sans-serif";

// For a paper or a slide: titled, dark on white, and tall enough for the whole legend.
function saveFigure(plot, format) {
  const { data, layout } = plot;
  const scale = typeScale();
  const described = plot.closest("[aria-label]")?.getAttribute("aria-label") ?? "";
  const title = layout.title?.text || described.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const lines = title.match(/\S.{0,89}(?=\s|$)|\S+/g) ?? [];
  const entries = layout.showlegend === false ? 0 : data.filter(({ name, showlegend }) => name && showlegend !== false).length;
  const above = (24 * lines.length + 24) * scale;
  const [width, height] = [900 * scale, above + Math.max(480 * scale, layout.height ?? 0, (24 * entries + 90) * scale)].map(Math.round);
  const name = title.replace(/<[^>]*>|&[#\w]+;/g, " ").toLowerCase().match(/[\p{L}\p{N}]+/gu)?.slice(0, 10).join("-");
  const figure = {
    data,
    layout: {
      ...layout, width, height,
      template: pageTemplate(plot, { text: "#262730", paper: "#ffffff", font: SAVED_FONT }),
      title: { text: lines.join("<br>"), font: { size: 17 * scale }, x: 0.015, xanchor: "left", y: 1 - (26 * scale) / height, yanchor: "bottom" },
      legend: { ...layout.legend, orientation: "v", x: 1.02, xanchor: "left", y: 1, yanchor: "top", maxheight: 1 },
      margin: { l: 20, r: 20, b: 20, ...layout.margin, t: above + (layout.xaxis?.side === "top" ? 60 * scale : 0) },
    },
  };
  return Plotly.downloadImage(figure, { format, width, height, filename: name || "hdpso", scale: format === "png" ? 2 : 1 });
}

function hasNumericY({ data, layout: { yaxis = {} } }) {
  const numeric = ({ type, orientation, y }) => type !== "heatmap" && orientation !== "h" && typeof y?.[0] !== "string";
  return data.every(numeric) && yaxis.showticklabels !== false && !yaxis.ticktext && [undefined, "linear"].includes(yaxis.type);
}

// Ranges and annotations on a log axis are given as exponents.
function withLogAxis(layout) {
  const axes = new Set(["yaxis", ...Object.keys(layout).filter((name) => /^yaxis\d+$/.test(name))]);
  const logged = ({ range, dtick, autorangeoptions, ...axis } = {}) => ({ ...axis, type: "log", autorange: true, uirevision: `log ${layout.uirevision}` });
  const placed = (note) => (/^y\d*$/.test(note.yref ?? "y") && note.y > 0 ? { ...note, y: Math.log10(note.y) } : note);
  return { ...layout, ...Object.fromEntries([...axes].map((name) => [name, logged(layout[name])])), annotations: layout.annotations?.map(placed) };
}

const LOG_ICON = { width: 24, height: 24, path: "M2 2h2v18h18v2H2zM6 17C7 8 12 4 22 4v2.4C13 6.4 9.4 9.6 8.4 17z" };

function toolbar(figure) {
  const save = (format, icon) => ({ name: `Download as ${format.toUpperCase()}`, icon, click: (plot) => saveFigure(plot, format) });
  const toggle = (plot) => drawFigure(Object.assign(plot, { logAxis: !plot.logAxis }), plot.given);
  const log = hasNumericY(figure) ? [{ name: "Log axis", icon: LOG_ICON, click: toggle }] : [];
  return [["zoom2d", "pan2d", "resetScale2d", ...log], [save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)]];
}

// Plotly.react changes only what differs, so nothing flickers and the zoom stays. That holds only
// while the config is the same, so it is given once.
function drawFigure(element, figure, config = {}) {
  element.given = figure;
  const own = structuredClone(figure.layout); // Plotly writes the ranges that it finds into it.
  const layout = { ...(element.logAxis && hasNumericY(figure) ? withLogAxis(own) : own), template: pageTemplate(element) };
  if (element.data) return Plotly.react(element, figure.data, layout);
  return Plotly.newPlot(element, figure.data, layout, { displaylogo: false, responsive: true, modeBarButtons: toolbar(figure), ...config });
}
