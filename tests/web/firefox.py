"""The system's Firefox, driven by its own protocol, Marionette: Playwright needs a build of its own."""

import json
import socket
import subprocess
from contextlib import contextmanager, suppress

from tests.support.server import eventually
from tests.support.tools import require_tool

PREFERENCES = {"marionette.port": 0, "network.proxy.type": 0, "fission.autostart": False}
SECONDS = 60


class Firefox:
    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self.receive()
        self.send("NewSession", timeouts={"implicit": SECONDS * 1000})

    def receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([0, 0, command if ":" in command else f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        assert not error, (parameters, error["message"])
        return result

    def find(self, xpath):
        """The element that is not hidden or waiting, once it is there."""
        shown = f"({xpath})[not(ancestor-or-self::*[@hidden or @inert])]"
        return next(iter(self.send("FindElement", using="xpath", value=shown)["value"].values()))

    def see(self, text, within="body"):
        self.find(f'//{within}[contains(., "{text}")]')

    def press(self, text):
        self.send("ElementClick", id=self.find(f'//*[self::a or self::button][contains(., "{text}")]'))

    def type(self, label, text):
        field = f'//input[@aria-label="{label}" or @id=//label[.="{label}"]/@for]'
        self.send("ElementSendKeys", id=self.find(field), text=text)


@contextmanager
def firefox(profile):
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [require_tool("firefox-esr", "firefox"), "--headless", "--marionette", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = profile / "MarionetteActivePort"
            eventually(lambda: port.exists() and port.read_text())
            with socket.create_connection(("127.0.0.1", int(port.read_text())), timeout=2 * SECONDS) as connection:
                browser = Firefox(connection)
                with browser.stream:
                    yield browser
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(SECONDS)
            process.kill()
