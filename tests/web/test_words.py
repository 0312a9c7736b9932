"""No name from the API reaches a user's sentence. Every browser test watches for one, and these try that watch."""

import pytest
from playwright.sync_api import expect

from lotproof.titles import title
from tests.web.driver import opened

pytestmark = pytest.mark.usefixtures("shared_tab")

SENTENCES = {
    "Set as_of to the last day.": "Set “Still working as of” to the last day.",
    "Add failure_times, or set date_order=day_first.": "Add failure times, or set “Order of dates”: day first.",
    "/tests/0/hours: Too few. /use/0: Too hot.": "Hours: Too few. Use: Too hot.",
    "Too many units (LOTPROOF_MAX_SAMPLE_SIZE).": "Too many units.",
    "Use POST /v1/fits/weibayes, or /v1/new-route.": "Use Weibayes, or the API.",
    "“as_of” and supplier_a are the user's own.": "“as_of” and supplier_a are the user's own.",
}
REWORD = """async (sentences) => {
  const { withPlainSentences } = await import("./web/parts/plain.js");
  const answer = { warnings: sentences.map((message) => ({ message })) };
  return withPlainSentences(answer, { json: { levels: [{ name: "supplier_a" }] } }).warnings.map((w) => w.message);
}"""


def test_names_become_words_and_the_users_own_stay(user):
    assert user.page.evaluate(REWORD, list(SENTENCES)) == list(SENTENCES.values())


def test_the_watch_sees_an_api_name(browser, server):
    with opened(browser, server.url) as user:
        user.page.evaluate("document.querySelector('main').append('Set as_of.')")
        expect(user.page.locator("main")).to_contain_text("Set as_of.")
        assert user.errors == ["An API name is shown: Set as_of."]


def test_a_model_has_the_title_that_the_services_sentences_give_it(user):
    titled = "async (model) => (await import('./web/parts/words.js')).modelTitle(model)"
    model = {"family": "q_weibull", "generators": ["topp_leone"]}
    assert user.page.evaluate(titled, model) == title("q_weibull+topp_leone") == "Topp-Leone q-Weibull"
