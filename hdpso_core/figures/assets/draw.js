// Draws a Plotly figure in the colours of the page around it, and saves it as a file.
// The dashboard and exported pages share this.

const PIXELS_IN_A_REM = 16; // At the browser's usual size of type.
const MIDDLE_GREY = (3 * 255) / 2; // As a sum of red, green and blue.
// A file cannot hold the page's own font. Measured in that and drawn in another, a legend is
// clipped.
const SAVED_FONT = "Arial, Helvetica, sans-serif";
// A saved figure's lengths, in pixels at the usual size of type.
const SAVED_FIGURE = { width: 900, leastHeight: 480, line: 24, legendRoom: 90, topAxisRoom: 60 };
const TITLE_LINE = /\S.{0,89}(?=\s|$)|\S+/g; // Whole words, up to 90 letters.
const MOST_WORDS_IN_FILE_NAME = 10;
const LOG_ICON = {
  width: 24,
  height: 24,
  path: "M2 2h2v18h18v2H2zM6 17C7 8 12 4 22 4v2.4C13 6.4 9.4 9.6 8.4 17z",
};

// Above 1 in presentation mode, and where the reader has asked the browser for larger type.
const typeScale = () =>
  parseFloat(getComputedStyle(document.documentElement).fontSize) / PIXELS_IN_A_REM;

// Users' text, such that Plotly shows it as typed.
const asPlotlyText = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// The first opaque background behind an element, or null.
function paperBehind(element) {
  if (!element) return null;
  const { backgroundColor } = getComputedStyle(element);
  return backgroundColor.startsWith("rgb(") ? backgroundColor : paperBehind(element.parentElement);
}

// The colours of the page's `text` and `paper`, its `font`, and whether it is `dark`.
function pageColours(element) {
  const { color, fontFamily } = getComputedStyle(element);
  const [red, green, blue] = color.match(/[\d.]+/g).map(Number);
  const dark = red + green + blue > MIDDLE_GREY; // A dark page has light text.
  const paper = paperBehind(element) ?? (dark ? "#0e1117" : "#ffffff");
  return { text: color, paper, font: fontFamily, dark };
}

// Plotly's template for a figure in this element. `colours` replace the page's own.
function pageTemplate(element, colours = {}) {
  const size = 14 * typeScale();
  const { text, paper, font } = { ...pageColours(element), ...colours };
  const grid = "rgba(138,143,152,0.22)";
  const axis = {
    gridcolor: grid,
    linecolor: grid,
    zeroline: false,
    automargin: true,
    ticklabelstandoff: 4,
    title: { standoff: 10, font: { size } },
  };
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

function legendEntryCount({ data, layout }) {
  if (layout.showlegend === false) return 0;
  return data.filter(({ name, showlegend }) => name && showlegend !== false).length;
}

function fileNameFor(title) {
  const withoutMarkup = title.replace(/<[^>]*>|&[#\w]+;/g, " ");
  const words = withoutMarkup.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["hdpso"];
  return words.slice(0, MOST_WORDS_IN_FILE_NAME).join("-");
}

// Saves a plot for a paper or a slide: titled, dark on white, and tall enough for the whole legend.
function saveFigure(plot, format) {
  const { data, layout } = plot;
  const scale = typeScale();
  const description = plot.closest("[aria-label]")?.getAttribute("aria-label") ?? "";
  const title = layout.title?.text || asPlotlyText(description);
  const lines = title.match(TITLE_LINE) ?? [];
  const titleHeight = SAVED_FIGURE.line * (lines.length + 1) * scale;
  const legendHeight =
    (SAVED_FIGURE.line * legendEntryCount(plot) + SAVED_FIGURE.legendRoom) * scale;
  const plotHeight = Math.max(SAVED_FIGURE.leastHeight * scale, layout.height ?? 0, legendHeight);
  const topAxisHeight = layout.xaxis?.side === "top" ? SAVED_FIGURE.topAxisRoom * scale : 0;
  const width = Math.round(SAVED_FIGURE.width * scale);
  const height = Math.round(titleHeight + plotHeight);
  const saved = {
    ...layout,
    width,
    height,
    template: pageTemplate(plot, { text: "#262730", paper: "#ffffff", font: SAVED_FONT }),
    title: {
      text: lines.join("<br>"),
      font: { size: 17 * scale },
      x: 0.015,
      xanchor: "left",
      y: 1 - (26 * scale) / height,
      yanchor: "bottom",
    },
    legend: {
      ...layout.legend,
      orientation: "v",
      x: 1.02,
      xanchor: "left",
      y: 1,
      yanchor: "top",
      maxheight: 1,
    },
    margin: { l: 20, r: 20, b: 20, ...layout.margin, t: titleHeight + topAxisHeight },
  };
  const file = {
    format,
    width,
    height,
    filename: fileNameFor(title),
    scale: format === "png" ? 2 : 1,
  };
  return Plotly.downloadImage({ data, layout: saved }, file);
}

// Whether the y axis is a plain scale of numbers, which can be switched to a log axis.
function hasNumericY({ data, layout: { yaxis = {} } }) {
  const isNumeric = ({ type, orientation, y }) =>
    type !== "heatmap" && orientation !== "h" && typeof y?.[0] !== "string";
  const isPlainScale =
    yaxis.showticklabels !== false && !yaxis.ticktext && (yaxis.type ?? "linear") === "linear";
  return isPlainScale && data.every(isNumeric);
}

function withLogAxis(layout) {
  const logged = { ...layout };
  const furtherAxes = Object.keys(layout).filter((name) => /^yaxis\d+$/.test(name));
  for (const name of ["yaxis", ...furtherAxes]) {
    // The range and the ticks were chosen for a linear axis, and are dropped.
    const { range, dtick, autorangeoptions, ...axis } = layout[name] ?? {};
    logged[name] = {
      ...axis,
      type: "log",
      autorange: true,
      uirevision: `log ${layout.uirevision}`,
    };
  }
  // On a log axis, Plotly takes an annotation's place as an exponent.
  logged.annotations = layout.annotations?.map((note) => {
    const isOnAxis = /^y\d*$/.test(note.yref ?? "y");
    return isOnAxis && note.y > 0 ? { ...note, y: Math.log10(note.y) } : note;
  });
  return logged;
}

function toggleLogAxis(plot) {
  plot.logAxis = !plot.logAxis;
  return drawFigure(plot, plot.given);
}

// The groups of buttons above a plot.
function toolbar(figure) {
  const viewing = ["zoom2d", "pan2d", "resetScale2d"];
  if (hasNumericY(figure)) viewing.push({ name: "Log axis", icon: LOG_ICON, click: toggleLogAxis });
  const saveButton = (format, icon) => ({
    name: `Download as ${format.toUpperCase()}`,
    icon,
    click: (plot) => saveFigure(plot, format),
  });
  return [viewing, [saveButton("png", Plotly.Icons.camera), saveButton("svg", Plotly.Icons.disk)]];
}

// Draws a figure in an element, or redraws it. Plotly.react changes only what differs, so nothing
// flickers and the zoom stays. That holds only while the config is the same, so it is given once.
function drawFigure(element, figure) {
  element.given = figure;
  let layout = structuredClone(figure.layout); // Plotly writes the ranges that it finds into it.
  if (element.logAxis && hasNumericY(figure)) layout = withLogAxis(layout);
  layout.template = pageTemplate(element);
  if (element.data) return Plotly.react(element, figure.data, layout);
  const config = { displaylogo: false, responsive: true, modeBarButtons: toolbar(figure) };
  return Plotly.newPlot(element, figure.data, layout, config);
}
