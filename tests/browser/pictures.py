"""Pointing at a player's marks, and reading back what it has drawn."""

from collections import defaultdict

from playwright.sync_api import expect


def player(page):
    root = page.locator(".hdpso-player[data-frame]")
    expect(root).to_be_visible()
    return root


def wait_until_drawn(page):
    """Waits until the player has drawn all that it has been asked to."""
    page.wait_for_function("root => !root.player.drawing", arg=player(page).element_handle())


def spot(page, name, kind="nodes"):
    """Where a mark is in the window."""
    return player(page).evaluate(
        """(root, [name, kind]) => {
            const { panel, viewport, canvas } = root.player.pictures[0];
            const [at, box] = [panel[kind].name.indexOf(name), canvas.getBoundingClientRect()];
            const [x, y] = [viewport.x(panel[kind].x[at]), viewport.y(panel[kind].y[at])];
            return [box.left + x, box.top + y];
        }""",
        [name, kind],
    )


def click_node(page, name):
    page.mouse.click(*spot(page, name))


def drawn(page, kind):
    """The names of the marks in each state, found from the coordinates of the traces."""
    states = page.locator(".hdpso-player").evaluate(
        """(root, kind) => {
            const { panel, traces } = root.player.pictures[0];
            const marks = kind == "edges" ? panel.edges : panel.nodes;
            const named = (x, y) => marks.name.find((_, i) => marks.x[i] == x && marks.y[i] == y);
            return traces.filter(({ meta }) => meta.startsWith(`${kind} `))
                .map(({ meta, x, y }) => [meta.split(" ")[1], x.map((_, i) => named(x[i], y[i]))]);
        }""",
        kind,
    )
    return defaultdict(set, {state: set(names) for state, names in states})


def scrub(page, frame):
    player(page).locator(".scrub").fill(str(frame))
    expect(player(page)).to_have_attribute("data-frame", str(frame))


def assert_readable_from_the_back(page):
    """At least 600 px high, wholly on screen with its controls, and no label under 18 px."""
    page.wait_for_function("""() => {
        const root = document.querySelector(".hdpso-player[data-frame]");
        return root && !root.player.drawing && root.getBoundingClientRect().bottom <= innerHeight;
    }""")
    box = page.locator(".canvas").bounding_box()
    assert box["height"] >= 600
    assert 0 <= box["x"] < box["x"] + box["width"] <= page.viewport_size["width"]
    sizes = player(page).evaluate(
        """root => [...root.querySelectorAll("text, .legend span, .note, .particle-table *")]
            .filter(part => part.textContent && part.checkVisibility())
            .map(part => parseFloat(getComputedStyle(part).fontSize))"""
    )
    assert len(sizes) > 5
    assert min(sizes) >= 18
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
