// What every Plotly component needs inside Streamlit.

// plotly.js is fetched once for the whole visit, from the app's own server.
function loadPlotly(url) {
  window.hdpsoPlotly ??= new Promise((resolve) => {
    // The server may be restarting, so a failure is tried again.
    const load = () => document.head.append(Object.assign(document.createElement("script"), {
      src: url, onload: resolve, onerror() { this.remove(); setTimeout(load, 2000); },
    }));
    // Running it takes the browser a moment, so the controls are drawn first.
    (window.requestIdleCallback ?? setTimeout)(load, { timeout: 600 });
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
