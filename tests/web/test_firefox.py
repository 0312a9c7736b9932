"""One journey in a second browser."""

import pytest

from tests.web.driver import PUMPS
from tests.web.firefox import firefox


@pytest.mark.slow
def test_a_file_leads_to_a_verdict_that_outlasts_a_reload_and_to_its_sheet(server, tmp_path):
    with firefox(tmp_path) as user:
        user.send("Navigate", url=server.url)
        user.press("I must show a life")
        user.type("Data file", str(PUMPS))
        user.see("13 failed", "ul")
        for label, text in {"Specified life": "800", "Test time": "800", "Failures": "0"}.items():
            user.type(label, text)
        user.press("Get the verdict")
        user.see("Accept the lot", "h3")

        user.send("Refresh")
        user.see("pumps.csv", "label")
        user.press("Open the sheet with the verdict")
        user.send("SwitchToFrame", element=user.find("//dialog/iframe"))
        # At the specified life itself, no failure in 22 units shows a B10 life at 90%, whatever the model.
        user.see("Test 22 units")
        assert user.send("ExecuteScript", script="return document.styleSheets[0].cssRules.length")["value"] > 0
