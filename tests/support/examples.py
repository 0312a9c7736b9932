"""Sends the examples of a running service's OpenAPI document. It needs only the standard library: examples.py URL"""

import base64
import json
import sys
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

SMALL_FILE = "hours,status\n410,failed\n620,failed\n750,suspended\n"


def committed_document():
    return json.loads((Path(__file__).parents[2] / "openapi" / "openapi.json").read_text())


def example_requests(document):
    """(method, path with query, body) for each operation: the first example of its body and of each parameter."""
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            query, body = urlencode(example_query(document, operation), doseq=True), None
            if media_types := operation.get("requestBody", {}).get("content"):
                takes_file = "application/octet-stream" in media_types
                body = (
                    example_file(operation) if takes_file else json.dumps(example_body(document, operation))
                ).encode()
            yield method.upper(), f"{path}?{query}" if query else path, body


def example_query(document, operation):
    query = {p["name"]: _example(document, p) for p in operation.get("parameters", ()) if p["in"] == "query"}
    return {name: value for name, value in query.items() if value is not None}


def example_body(document, operation):
    return _example(document, operation["requestBody"]["content"]["application/json"])


def example_file(operation):
    """The text of the operation's own example, if it reads something other than a column of lives."""
    own = operation["requestBody"]["content"].get("application/json", {}).get("example")
    return base64.b64decode(own["content_base64"]).decode() if own else SMALL_FILE


def _example(document, holder):
    schema = holder["schema"]
    if "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    named = [example["value"] for example in holder.get("examples", {}).values()]
    return holder.get("example", next(iter(named or schema.get("examples", ())), None))


def send_examples(url):
    """The number sent. Any refusal raises."""
    fetch = build_opener(ProxyHandler({})).open
    with fetch(f"{url}/openapi.json") as response:
        requests = list(example_requests(json.load(response)))
    for method, target, body in requests:
        print(method, target)
        with fetch(Request(url + target, body, method=method), timeout=120) as response:
            assert response.read()
    return len(requests)


if __name__ == "__main__":
    send_examples(sys.argv[1])
