export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".hdpso-player");
  if (!root.player) root.style.minHeight = `${data.height}px`;
  const click = (node) => {
    const number = Math.max(Date.now(), (root.clicks.at(-1)?.[0] ?? 0) + 1);
    root.clicks = [...root.clicks.slice(-20), [number, node]];
    setTriggerValue("clicked", root.clicks);
  };
  loadPlotly(data.plotly).then(() => {
    if (!root.isConnected) return;
    const player = root.player ?? new (data.swarm ? SwarmPlayer : Player)(root);
    if (player.options?.subject !== data.subject) root.clicks = [];
    // The same scene keeps its round, and goes on playing, while the page reruns around it.
    const scene = root.shown === data.scene ? player.scene : JSON.parse(data.scene);
    root.shown = data.scene;
    root.style.minHeight = "";
    player.show(scene, { ...data, onClick: data.hints && click });
    root.room = () => player.room();
    keepFresh(root, () => player.draw());
  });
  // A picture that has left the page gives its memory back.
  return () => setTimeout(() => root.isConnected || root.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot)));
}
