export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".hdpso-player");
  const click = (node) => {
    const number = Math.max(Date.now(), (root.clicks.at(-1)?.[0] ?? 0) + 1);
    root.clicks = [...root.clicks.slice(-20), [number, node]];
    setTriggerValue("clicked", root.clicks);
  };
  const player = root.player ?? new (data.swarm ? SwarmPlayer : Player)(root);
  if (player.options?.subject !== data.subject) root.clicks = [];
  // The same scene keeps its round, and goes on playing, while the page reruns around it.
  const scene = root.shown === data.scene ? player.scene : JSON.parse(data.scene);
  root.shown = data.scene;
  player.show(scene, { ...data, onClick: data.hints && click, loadPlotly: () => loadPlotly(data.plotly) });
  root.room = () => player.room();
  keepFresh(root, () => player.draw());
}
