"""Makes each call of calls.json through the generated classes, and prints what they read: every_example.py URL KEY"""

import json
import sys
from enum import EnumType
from importlib import import_module
from io import BytesIO
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

from lotproof_client import AuthenticatedClient
from lotproof_client.types import File


def as_declared(value, hint):
    """A JSON value as the class that the client declares for it."""
    for each in (hint, *get_args(hint)):
        if get_origin(each) is list:
            return [as_declared(item, get_args(each)[0]) for item in value]
        if isinstance(each, EnumType):
            return each(value)
        if hasattr(each, "from_dict"):
            return each.from_dict(value)
    return value


client = AuthenticatedClient(sys.argv[1], token=sys.argv[2], timeout=120, httpx_args={"trust_env": False})
for call in json.loads(Path("calls.json").read_text()):
    operation = import_module(f"lotproof_client.api.{call['tag'].lower()}.{call['operation']}").sync
    hints = get_type_hints(operation)
    given = {name if name in hints else f"{name}_": value for name, value in call["query"].items()}
    given |= {"body": call["body"]} if call["body"] else {}
    arguments = {name: as_declared(value, hints[name]) for name, value in given.items()}
    if call["file"]:
        arguments["body"] = File(BytesIO(call["file"].encode()))
    answer = operation(client=client, **arguments)
    if isinstance(answer, File):
        answer = len(answer.payload.read())
    print(json.dumps(answer.to_dict() if hasattr(answer, "to_dict") else answer))
