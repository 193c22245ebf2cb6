from playwright.sync_api import expect

from hdpso_core.ui.classroom.cases import PUZZLES, answer
from tests.browser.driving import go_to, plot, press
from tests.browser.pictures import click_node, drawn, player


def test_a_linked_puzzle_is_solved_by_quick_clicks_and_stays_solved(server, visit):
    best, swarm = answer(PUZZLES[2], "exact"), answer(PUZZLES[2], "hdpso")
    page = visit(f"{server.url}/classroom?puzzle=3")
    player(page)
    expect(page.get_by_text("Proven optimum")).to_have_count(0)
    for seed in best.seeds:
        click_node(page, seed)
    expect(page.get_by_text("Solved! No seed set does better. You beat HDPSO.")).to_be_visible()
    expect(page.get_by_text(f"Proven optimum: {best.spread}")).to_be_visible()
    page.get_by_text("HDPSO's seeds").click()
    expect(player(page)).to_have_attribute("data-spread", str(swarm.spread))
    assert drawn(page, "nodes")["seed"] == set(swarm.seeds)
    go_to(page, "History")
    go_to(page, "Classroom")
    expect(page.get_by_text("Solved!")).to_be_visible()


def test_a_bad_link_says_why_and_every_lesson_still_answers(server, visit):
    page = visit(f"{server.url}/classroom?lesson=*9*")
    expect(
        page.get_by_text("asks for lesson “*9*”, but the lessons go from 1 to 5")
    ).to_be_visible()
    click_node(page, "Kim")
    expect(page.locator(".hdpso-player .legend")).to_contain_text("Kim")
    plot(page, "classroom_adjacency")

    page.get_by_text("The threshold rule").click()
    expect(player(page)).to_have_attribute("data-spread", "8")
    page.get_by_test_id("stMain").get_by_role("slider", name="Threshold p").press("End")
    expect(player(page)).to_have_attribute("data-spread", "3")

    press(page, "2 · Teamwork")
    press(page, "Greedy")
    expect(player(page)).to_have_attribute("data-spread", "3")

    press(page, "4 · The swarm")
    press(page, "Next step")
    press(page, "Next step")
    expect(page.locator(".hdpso-slots")).to_contain_text("≥ τ")
    press(page, "Link")
    expect(page.get_by_test_id("stCode")).to_have_text(f"{server.url}/classroom?lesson=4")
    expect(page).to_have_url(f"{server.url}/classroom?lesson=4")
    page.go_back()
    expect(page.get_by_text("seeds have to be chosen as a team")).to_be_visible()
