"""Every screen, with each of its examples, on a phone and under axe-core."""

from playwright.sync_api import expect

from tests.web.driver import opened

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}


def test_every_link_of_the_first_screen_leads_to_a_screen_without_obstacles(browser, server):
    with opened(browser, server.url, **PHONE) as user:
        links = user.page.locator(".jobs a")
        expect(links.first).to_be_visible()
        assert user.obstacles() == []
        for address in links.evaluate_all("all => all.map(link => link.hash.slice(2))"):
            user.visit(address)
            # An example has all that the empty screen has.
            if "example=" in address:
                assert user.obstacles() == [], address
                assert (
                    user.page.locator(":is(.problem, .question, [aria-invalid=true]):visible").all_text_contents() == []
                ), address
                expect(user.page.locator('#steps a[href$="=plan"]:not(.done)')).to_have_count(0)
                expect(user.page.locator("#steps a").first).to_have_class("done")
        assert user.errors == []


def test_faults_questions_and_unfolded_parts_have_no_obstacles(browser, server):
    with opened(browser, server.url, "life-test", **PHONE) as user:
        user.paste("1,000\n2,500")
        expect(user.data.locator(".question")).to_be_visible()
        assert user.obstacles() == []
        user.state_a_weibull()
        user.ask_verdict("0")
        user.page.evaluate("document.querySelectorAll('details').forEach(each => { each.open = true })")
        user.fill({"Most units": "many"})
        assert user.obstacles() == []
        assert user.decide.get_by_role("button", name="Get the verdict").bounding_box()["height"] >= 44
        user.press("Open the sheet with the verdict")
        expect(user.sheet).to_be_visible()
        assert user.obstacles() == []


def test_a_long_notice_of_work_fits_a_phone(browser, server):
    with opened(browser, server.url, **PHONE) as user:
        user.page.route("**/v1/measurements/tolerance", lambda route: None)
        user.visit("capability?example=pins")
        cancel = user.page.locator("#tolerance").get_by_role("button", name="Cancel")
        expect(cancel).to_be_visible()
        notice = cancel.locator("..").bounding_box()
        assert 0 <= notice["x"] < notice["x"] + notice["width"] <= 360


def test_the_check_finds_an_obstacle(user):
    user.page.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert user.obstacles() == ["label: <input>"]
