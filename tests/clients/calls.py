"""The calls that a generated client must be able to make, and whether it read their answers in full."""

import json
from urllib.parse import parse_qsl, urlsplit

from tests.support.datasets import STORED
from tests.support.examples import example_body, example_file, example_query


def example_calls(document):
    """One for each operation, and for each type of body that it takes."""
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            call = {"method": method.upper(), "path": path, "query": example_query(document, operation)}
            call |= {"tag": operation["tags"][0], "operation": operation["operationId"], "body": None, "file": None}
            media_types = operation.get("requestBody", {}).get("content", {None: None})
            for media_type in media_types:
                if media_type == "application/json":
                    yield call | {"body": example_body(document, operation)}
                else:
                    yield call | {"file": media_type and example_file(operation)}


def stored_calls(document):
    """The requests that hold stored objects, so that every kind of plan passes through the client."""
    by_path = {call["path"]: call for call in example_calls(document)}
    calls = []
    for each in STORED:
        target = urlsplit(each["path"])
        call = by_path[target.path] | {"body": each["request"], "file": None}
        calls.append(call | {"query": dict(parse_qsl(target.query))})
    return calls


def plain_answer(client, call):
    """What a client should print for the call: the JSON, the text of the metrics, or a file's length."""
    response = client.request(
        call["method"], call["path"], params=call["query"], json=call["body"], content=call["file"]
    )
    assert response.status_code == 200, response.text
    media_type = response.headers["content-type"].partition(";")[0]
    return {"application/json": response.json, "text/plain": lambda: response.text}.get(
        media_type, lambda: len(response.content)
    )()


def losses(plain, read, known_fields_only=False, where=""):
    """The places where what the client read lacks or alters something. It may drop nulls and add defaults."""
    if isinstance(plain, dict) and isinstance(read, dict):
        for key, value in plain.items():
            if value is not None and (key in read or not known_fields_only):
                yield from losses(value, read.get(key), known_fields_only, f"{where}/{key}")
    elif isinstance(plain, list) and isinstance(read, list) and len(plain) == len(read):
        for index, pair in enumerate(zip(plain, read, strict=True)):
            yield from losses(*pair, known_fields_only, f"{where}/{index}")
    elif plain != read:
        yield f"{where}: {str(read)[:400]} for {str(plain)[:80]}"


def typescript_program(calls, answers):
    """The calls as source, so that the compiler checks each against the generated types."""
    lines = [
        'import createClient from "openapi-fetch";',
        'import type { paths } from "./lotproof.js";',
        "declare const process: { argv: string[] };",
        "const headers = { Authorization: `Bearer ${process.argv[3]}` };",
        "const client = createClient<paths>({ baseUrl: process.argv[2], headers });",
    ]
    for call, answer in zip(calls, answers, strict=True):
        options = [f"params: {{ query: {json.dumps(call['query'])} }}"] if call["query"] else []
        if call["body"]:
            name, declared = f"body{len(lines)}", f'paths["{call["path"]}"]["post"]["requestBody"]'
            lines.append(f'const {name}: {declared}["content"]["application/json"] = {json.dumps(call["body"])};')
            options.append(f"body: {name}")
        if call["file"]:
            options.append(f"body: {json.dumps(call['file'])}, bodySerializer: (file) => file")
        parse_as, suffix = {int: ("blob", "?.size"), str: ("text", "")}.get(type(answer), ("json", ""))
        options.append(f'parseAs: "{parse_as}"')
        sent = f'await client.{call["method"]}("{call["path"]}", {{ {", ".join(options)} }})'
        lines.append(f"console.log(JSON.stringify(({sent}).data{suffix} ?? null));")
    return "\n".join(lines)
