"""Sends the examples of a running service's OpenAPI document. It needs only the standard library: examples.py URL"""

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
            query = {p["name"]: _example(document, p) for p in operation.get("parameters", ()) if p["in"] == "query"}
            query = urlencode({name: value for name, value in query.items() if value is not None}, doseq=True)
            body = None
            for media_type, content in list(operation.get("requestBody", {}).get("content", {}).items())[:1]:
                example = _example(document, content)
                body = (json.dumps(example) if media_type == "application/json" else example or SMALL_FILE).encode()
            yield method.upper(), f"{path}?{query}" if query else path, body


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
