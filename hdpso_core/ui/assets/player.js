export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".hdpso-player");
  if (!root.player) root.style.minHeight = `${data.height}px`;
  root.classList.toggle("clickable", !!data.hints);
  loadPlotly(data.plotly).then(() => {
    const player = (root.player ??= new Player(root));
    // The same scene keeps its round, and goes on playing, while the page reruns around it.
    const scene = root.shown === data.scene ? player.scene : JSON.parse(data.scene);
    const onClick = data.hints && ((node) => setTriggerValue("clicked", { node }));
    root.shown = data.scene;
    root.style.minHeight = "";
    player.show(scene, { ...data, onClick });
    keepFresh(root, () => player.draw());
  });
}
