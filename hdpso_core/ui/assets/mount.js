// What every Plotly component needs inside Streamlit.

// plotly.js is fetched once for the whole visit, from the app's own server.
function loadPlotly(url) {
  window.hdpsoPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onload: resolve, onerror: reject });
    // Running it takes the browser a moment, so the controls are drawn first.
    (window.requestIdleCallback ?? setTimeout)(() => document.head.append(script), { timeout: 600 });
  });
  return window.hdpsoPlotly;
}

// Calls the newest `redraw` when the width, the window's height, the theme or the size of type changes.
// None of them reruns the script.
function keepFresh(element, redraw) {
  element.redraw = redraw;
  if (element.watcher) return;
  const look = () => [element.clientWidth, innerHeight, typeScale(), getComputedStyle(element).color, element.room?.()].join();
  let seen = look();
  element.watcher = setInterval(() => {
    if (!element.isConnected) {
      clearInterval(element.watcher);
      element.watcher = null;
    } else if (element.clientWidth > 0 && seen !== look()) {
      seen = look();
      element.redraw();
    }
  }, 200);
}
