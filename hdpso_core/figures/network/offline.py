"""The player's code, and one HTML file that plays a scene with no server and no network."""

import html
import json

from hdpso_core.figures.network.labels import SHARED_WITH_PLAYER
from hdpso_core.figures.network.scene import Scene
from hdpso_core.figures.theme import ASSETS, plotly_script, to_json

_FOLDER = ASSETS.parent / "network" / "assets"
# They are joined into one script, so each may use what the others define.
_SCRIPTS = (
    "basics.js",
    "viewport.js",
    "traces.js",
    "painting.js",
    "writing.js",
    "labels.js",
    "captions.js",
    "ticks.js",
    "line_chart.js",
    "side.js",
    "pointing.js",
    "saving.js",
    "picture.js",
    "player.js",
    "particle_table.js",
    "swarm.js",
)
PLAYER_STYLE = _FOLDER / "player.css"

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font-family: system-ui, sans-serif; margin: 1rem 2rem; color: #262730; background: #fff; }}
@media (prefers-color-scheme: dark) {{ body {{ color: #fafafa; background: #0e1117; }} }}
h1 {{ font-size: 1.3rem; overflow-wrap: anywhere; }}
{style}
</style>
<h1>{title}</h1>
<div class="hdpso-player"></div>
<script>{plotly}</script>
<script>
{script}
const player = new Player(document.querySelector(".hdpso-player"));
player.show({scene}, {{ height: 360, fill: 1 }});
addEventListener("resize", () => player.draw());
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => player.draw());
</script>
</html>
"""


def player_script() -> str:
    """The player's JavaScript. It needs `draw.js` beside it."""
    shared = [f"const {name} = {json.dumps(value)};" for name, value in SHARED_WITH_PLAYER.items()]
    scripts = [(_FOLDER / name).read_text("utf-8") for name in _SCRIPTS]
    return "\n".join(shared + scripts)


def offline_page(scene: Scene) -> str:
    """A whole HTML page that plays the scene."""
    return _PAGE.format(
        title=html.escape(scene["heading"]),
        style=PLAYER_STYLE.read_text("utf-8"),
        plotly=plotly_script().read_text("utf-8"),
        script=(ASSETS / "draw.js").read_text("utf-8") + player_script(),
        scene=to_json(scene),
    )
