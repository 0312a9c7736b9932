"""The test sheet's style, which is the same on every sheet so that a content security policy can name it."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

STYLE = files(__package__).joinpath("sheet.css").read_text(encoding="utf-8")
# A page that opens a sheet from a blob needs this in its own style-src, which the sheet inherits.
STYLE_SOURCE = f"'sha256-{b64encode(sha256(STYLE.encode()).digest()).decode()}'"
POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}; img-src data:; base-uri 'none'; form-action 'none'"
