// Puts a player on a Streamlit page, and sends its clicks to the server. `ui/player.py` mounts it.

const CLICKS_REPEATED = 20;

// Streamlit calls this whenever the component's data changes.
export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".hdpso-player");
  const player = root.player ?? (data.swarm ? new SwarmPlayer(root) : new Player(root));
  if (player.options?.subject !== data.subject) root.clicks = [];

  // Quick clicks can overtake a rerun, so each message repeats the last few, with rising numbers.
  const sendClick = (node) => {
    const [lastNumber] = root.clicks.at(-1) ?? [0];
    const number = Math.max(Date.now(), lastNumber + 1);
    root.clicks = [...root.clicks.slice(-CLICKS_REPEATED), [number, node]];
    setTriggerValue("clicked", root.clicks);
  };

  // The same scene keeps its round, and goes on playing, while the page reruns around it.
  const scene = root.shown === data.scene ? player.scene : JSON.parse(data.scene);
  root.shown = data.scene;
  player.show(scene, {
    ...data,
    onClick: data.hints ? sendClick : null,
    loadPlotly: () => loadPlotly(data.plotly),
  });
  root.room = () => player.room();
  keepFresh(root, () => player.draw());
}
