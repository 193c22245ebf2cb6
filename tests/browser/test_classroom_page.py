from playwright.sync_api import expect

from hdpso_core.ui.classroom.cases import PUZZLES, answer
from tests.browser.driving import button, go_to, plot, press
from tests.browser.pictures import assert_readable_from_the_back, click_node, drawn, player, scrub

PROJECTOR = {"width": 1920, "height": 1080}


def words(page, text):
    return page.get_by_test_id("stMain").get_by_text(text)


def test_the_whole_course_is_taught_on_a_projector_with_the_keyboard_alone(server, visit):
    page = visit(f"{server.url}/classroom?lesson=1&present=1", viewport=PROJECTOR)
    keys = page.keyboard

    def teach(question, guess, verdict):
        expect(words(page, question)).to_be_visible()
        expect(player(page)).to_have_attribute("data-frame", "0")
        keys.press(guess)
        chosen = page.locator(f".st-key-lesson_key_{guess.upper()}_guess button")
        expect(chosen).to_have_attribute("kind", "primary")
        assert_readable_from_the_back(page)
        for key, frame in (("ArrowRight", "1"), ("Space", "2"), ("ArrowLeft", "1")):
            keys.press(key)
            expect(player(page)).to_have_attribute("data-frame", frame)
        expect(words(page, verdict)).to_be_hidden()
        keys.press("End")
        expect(words(page, verdict)).to_be_in_viewport()
        expect(button(page, "Next")).to_be_in_viewport(ratio=1)

    assert_readable_from_the_back(page)
    expect(words(page, "5 different pupils")).to_be_hidden()
    keys.press("b")
    expect(words(page, "Right. Cy is in 3 clubs, with 5 different pupils")).to_be_visible()
    plot(page, "classroom_matrix")
    keys.press("ArrowRight")
    teach("How many pupils end up active?", "d", "reach 8 of 12. You said “12”")
    expect(page.locator(".labels text", has_text="needed")).to_have_count(7)
    expect(page.locator(".labels")).to_contain_text("Garden2 of 3 needed")
    keys.press("Space")
    teach("How many do the two reach together?", "a", "seeds have to be chosen as a team")
    keys.press("d")  # Greedy
    expect(player(page)).to_have_attribute("data-spread", "3")
    keys.press("Space")
    teach("How many do Ana and Bo really reach?", "c", "it misses a slow fuse")
    keys.press("Space")
    teach("Will its fitness ever fall?", "b", "Right. It falls in")
    keys.press("Space")
    expect(words(page, "How many of its seeds could be dropped")).to_be_visible()
    expect(player(page)).to_have_attribute("data-frame", "0")
    keys.press("ArrowRight")  # The first move answers it.
    expect(words(page, "it takes both pushes")).to_be_in_viewport()
    keys.press("End")
    expect(player(page)).to_have_attribute("data-frame", "12")
    keys.press("Space")
    teach("How many will after 20 generations?", "b", "Right. The share on the stars goes from")
    keys.press("b")  # The low bar
    teach("with the bar at 0.5", "a", "goes on changing for ever")
    keys.press("Space")
    teach("And now?", "a", "needs no swarm")
    keys.press("Space")
    expect(page).to_have_url(f"{server.url}/classroom?puzzle=1&present=1")
    expect(player(page)).to_have_attribute("data-spread", "0")
    assert_readable_from_the_back(page)
    for key in ("Enter", "Enter", "Escape"):
        keys.press(key)
    expect(player(page)).not_to_have_attribute("data-spread", "0")
    keys.press("End")
    expect(words(page, "Proven optimum")).to_be_visible()


def test_back_returns_to_a_lessons_conclusion_until_it_is_asked_again(server, visit):
    page = visit(f"{server.url}/classroom?lesson=2")
    question, conclusion = words(page, "reach together?"), words(page, "You said “2”")
    press(page, "2")
    last = player(page).locator(".scrub").get_attribute("max")
    scrub(page, last)
    button(page, "Next").click()
    expect(words(page, "really reach?")).to_be_visible()
    page.locator(".st-key-lesson_back button:visible").click()
    expect(conclusion).to_be_visible()
    expect(question).to_be_hidden()
    expect(player(page)).to_have_attribute("data-frame", last)
    button(page, "Ask again").click()
    expect(question).to_be_visible()
    expect(player(page)).to_have_attribute("data-frame", "0")


def test_the_picture_shows_the_particle_and_the_bests_of_the_table(server, visit):
    page = visit(f"{server.url}/classroom?lesson=4&step=2")
    scrub(page, 3)
    held = page.locator(".particle-table .cell-holds").all_inner_texts()
    assert drawn(page, "ringed")[""] == set(held)
    for row, marked in (("own", drawn(page, "own")[""]), ("best", drawn(page, "nodes")["seed"])):
        listed = page.locator(f".particle-table .cell-{row}").all_inner_texts()
        assert [cell == "yes" for cell in listed] == [name in marked for name in held]
    expect(page.locator(".hdpso-player .legend")).to_contain_text("Hyperedge")


def test_a_linked_puzzle_is_solved_by_quick_clicks_and_stays_solved(server, visit):
    best, swarm = answer(PUZZLES[2], "exact"), answer(PUZZLES[2], "hdpso")
    page = visit(f"{server.url}/classroom?puzzle=3")
    player(page)
    expect(page.get_by_text("Proven optimum")).to_have_count(0)
    for seed in best.seeds:
        click_node(page, seed)
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    scrub(page, player(page).locator(".scrub").get_attribute("max"))
    expect(page.get_by_text("Solved! No seed set does better. You beat HDPSO.")).to_be_visible()
    expect(page.get_by_text(f"Proven optimum: {best.spread}")).to_be_visible()
    button(page, "HDPSO's").click()
    expect(player(page)).to_have_attribute("data-spread", str(swarm.spread))
    assert drawn(page, "nodes")["seed"] == set(swarm.seeds)
    page.reload()
    expect(page.get_by_text("Solved!")).to_be_visible()


def test_a_bad_link_says_why_and_presenting_lasts_from_page_to_page(server, visit):
    page = visit(f"{server.url}/classroom?lesson=*9*")
    expect(words(page, "asks for lesson “*9*”, but the lessons go from 1 to 5")).to_be_visible()
    press(page, "Just show")
    click_node(page, "Kim")
    expect(page.locator(".hdpso-player .legend")).to_contain_text("Kim")

    button(page, "The threshold rule").click()
    expect(player(page)).to_have_attribute("data-spread", "8")
    scrub(page, 6)
    page.get_by_test_id("stMain").get_by_role("slider", name="Threshold p").press("End")
    expect(player(page)).to_have_attribute("data-spread", "3")

    press(page, "2 · Teamwork")
    press(page, "Link")
    link = f"{server.url}/classroom?lesson=2"
    expect(page.get_by_test_id("stCode")).to_have_text([link, f"{link}&present=1"])
    expect(page).to_have_url(link)
    page.go_back()
    expect(words(page, "One club that fires can tip the next")).to_be_visible()

    press(page, "Present")
    go_to(page, "History")
    expect(page).to_have_url(f"{server.url}/history?present=1")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    button(page, "Leave").click()
    expect(page).to_have_url(f"{server.url}/history")
    expect(page.get_by_test_id("stSidebar")).to_be_visible()
