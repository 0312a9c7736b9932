"""The ways in which an OpenAPI document breaks a program that was written against an earlier one.

A request must still be allowed whatever it was allowed. An answer must still have whatever it had, and may gain fields
but no new types or values. The one exception is an object that is also sent in, such as a plan: its values and kinds
may grow, since a new one comes back only to a caller who asked for it.
"""

import json
import math
import re

# For each kind of limit: the sign that makes tighter mean greater, and its keywords. Pydantic writes `ge` and `le`
# when a field narrows a type that already has limits.
LIMITS = {
    "minimum": (1, ("minimum", "ge", "exclusiveMinimum")),
    "maximum": (-1, ("maximum", "le", "exclusiveMaximum")),
    **{f"min{what}": (1, (f"min{what}",)) for what in ("Length", "Items", "Properties")},
    **{f"max{what}": (-1, (f"max{what}",)) for what in ("Length", "Items", "Properties")},
}
PROSE = {"title", "description", "examples", "example", "deprecated"}
COMPARED = {
    "$ref",
    "type",
    "anyOf",
    "oneOf",
    "discriminator",
    "enum",
    "const",
    "x-extensible-enum",
    "default",
    "format",
}
COMPARED |= {"properties", "required", "additionalProperties", "items"}
COMPARED |= {keyword for _, keywords in LIMITS.values() for keyword in keywords}


def breaks(old, new):
    """A sorted list of sentences, each beginning with the operation or schema at fault."""
    return sorted(set(_Comparison(old, new).documents()))


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new
        self.sent_in = _schemas_in_requests(old)
        self.seen = set()

    def documents(self):
        for section in ("schemas", "securitySchemes"):
            for name in self.old["components"][section].keys() - self.new["components"].get(section, {}).keys():
                yield f"{name} is gone"
        for name, was in self.old["components"]["securitySchemes"].items():
            if _without_prose(self.new["components"].get("securitySchemes", {}).get(name, was)) != _without_prose(was):
                yield f"{name} is another kind of key"
        for path, operations in self.old["paths"].items():
            for method, was in operations.items():
                where, now = f"{method.upper()} {path}", self.new["paths"].get(path, {}).get(method)
                if now is None:
                    yield f"{where} is gone"
                    continue
                # Generated clients name their methods and classes after these.
                yield from (f"{where} has another {key}" for key in ("operationId", "tags") if was[key] != now.get(key))
                yield from self.requests(was, now, where)
                yield from self.responses(was["responses"], now["responses"], where)

    def requests(self, was, now, where):
        ways_in = now.get("security", self.new.get("security")) or [{}]
        if any(way not in ways_in for way in was.get("security") or [{}]):
            yield f"{where} lost a way to authenticate"
        before, after = ({f"{p['in']} {p['name']}": p for p in each.get("parameters", ())} for each in (was, now))
        for inputs, operation in ((before, was), (after, now)):
            inputs |= {"body": operation["requestBody"]} if "requestBody" in operation else {}
        for name, given in after.items():
            if given.get("required") and not before.get(name, {}).get("required"):
                yield f"{where} now requires {name}"
        for name, given in before.items():
            if name not in after:
                yield f"{where} {name} is gone"
            elif name == "body":
                yield from self.contents(given, after[name], f"{where} body", "request")
            else:
                if any(given.get(key) != after[name].get(key) for key in ("style", "explode")):
                    yield f"{where} {name} is written in another way"
                yield from self.schemas(given["schema"], after[name]["schema"], f"{where} {name}", "request")

    def responses(self, was, now, where):
        yield from (f"{where} can now answer {code}" for code in now.keys() - was.keys() if code.startswith("2"))
        for code, response in was.items():
            if code not in now:
                yield f"{where} {code} is gone"
                continue
            for header in response.get("headers", {}).keys() - now[code].get("headers", {}).keys():
                yield f"{where} {code} header {header} is gone"
            yield from self.contents(response, now[code], f"{where} {code}", "answer")

    def contents(self, was, now, where, side):
        for media_type, content in was.get("content", {}).items():
            if media_type not in now.get("content", {}):
                yield f"{where} {media_type} is gone"
            else:
                yield from self.schemas(content["schema"], now["content"][media_type]["schema"], where, side)

    def schemas(self, was, now, where, side):
        """`side` is "request", "answer", or "echo" for an answer's copy of an object that is also sent in."""
        if side == "request" and "default" in was and now.get("default") != was["default"]:
            yield f"{where} has another default"
        if was.get("discriminator"):
            kinds, kinds_now = was["discriminator"], now.get("discriminator", {"propertyName": None})
            same_name = kinds["propertyName"] == kinds_now["propertyName"]
            if not same_name or not kinds["mapping"].items() <= kinds_now["mapping"].items():
                yield f"{where} tells its kinds apart in another way"
        before, after = _branches(was), _branches(now)
        if side == "request" and "integer" not in after and "number" in after and "integer" in before:
            after["integer"] = {**after["number"], "format": before["integer"].get("format")}
        for name, branch in before.items():
            if name in after:
                yield from self.branch(branch, after[name], where, side)
            elif side == "request" or name != "null":
                yield f"{where} is no longer {name}"
        for name in after.keys() - before.keys():
            if side == "answer" or (side == "echo" and "discriminator" not in was):
                yield f"{where} may now be {name}"

    def branch(self, was, now, where, side):
        if "$ref" in was:
            name = _name(was)
            side = side if side == "request" else "echo" if name in self.sent_in else "answer"
            if (name, side) not in self.seen and name in self.new["components"]["schemas"]:
                self.seen.add((name, side))
                yield from self.schemas(*(d["components"]["schemas"][name] for d in (self.old, self.new)), name, side)
        if "format" in was and now.get("format") != was["format"]:
            yield f"{where} has another format"
        yield from _values(was, now, where, side)
        yield from self.members(was, now, where, side)

    def members(self, was, now, where, side):
        required, required_now = set(was.get("required", ())), set(now.get("required", ()))
        if side == "request":
            yield from (f"{where} now requires {name}" for name in required_now - required)
        else:
            yield from (f"{where} may now lack {name}" for name in required - required_now)
        for name, field in was.get("properties", {}).items():
            if name in now.get("properties", {}):
                yield from self.schemas(field, now["properties"][name], f"{where}.{name}", side)
            else:
                yield f"{where}.{name} is gone"
        for keyword, mark in (("items", "[]"), ("additionalProperties", ".*")):
            inner, inner_now = was.get(keyword, True), now.get(keyword, True)
            if isinstance(inner, dict) and isinstance(inner_now, dict):
                yield from self.schemas(inner, inner_now, where + mark, side)
            elif side == "request" and inner is not False and inner_now is not True:
                yield f"{where}{mark} allows less"
            elif side != "request" and isinstance(inner, dict):
                yield f"{where}{mark} may now be anything"


def _values(was, now, where, side):
    """Breaks in the values that one type may take."""
    listed, listed_now = _listed(was), _listed(now)
    if side == "request":
        # An open list only names what the service knows today, but what it knew must stay.
        known, known_now = (
            each or set(s.get("x-extensible-enum", ())) for each, s in ((listed, was), (listed_now, now))
        )
        if listed_now and not known:
            yield f"{where} now takes listed values only"
        yield from (f"{where} lost the value {value}" for value in known - known_now if known_now)
    elif listed and not listed_now:
        yield f"{where} may now have any value"
    elif listed and side == "answer":
        yield from (f"{where} may now have the value {value}" for value in listed_now - listed)
    for name, (sign, keywords) in LIMITS.items():
        limit, limit_now = (_tightest(schema, sign, keywords) for schema in (was, now))
        if side == "request" and limit_now > limit:
            yield f"{where} has a tighter {name}"
        if side == "answer" and limit_now < limit:
            yield f"{where} has a looser {name}"
    # Any other keyword, such as `pattern` or `multipleOf`, is taken for a restriction.
    narrower, wider = (now, was) if side == "request" else (was, now)
    for keyword in narrower.keys() - COMPARED - PROSE:
        if narrower[keyword] != wider.get(keyword):
            yield f"{where} has another {keyword}"


def _branches(schema):
    """The alternatives of a schema, by type or name, each with the keywords that stand beside the union."""
    if union := schema.get("anyOf") or schema.get("oneOf"):
        shared = {key: value for key, value in schema.items() if key not in ("anyOf", "oneOf")}
        return {name: shared | branch for member in union for name, branch in _branches(member).items()}
    return {_name(schema) if "$ref" in schema else schema.get("type", "anything"): schema}


def _name(reference):
    return reference["$ref"].rpartition("/")[2]


def _listed(schema):
    return {schema["const"]} if "const" in schema else set(schema.get("enum", ()))


def _tightest(schema, sign, keywords):
    # The document leaves out bounds that C# cannot compile, though the service still holds them.
    stated = [key for key in keywords if abs(schema.get(key, math.inf)) <= 2**53]
    found = [(sign * schema[key], key.startswith("exclusive")) for key in stated]
    return max(found, default=(-math.inf, False))


def _without_prose(node):
    return {key: value for key, value in node.items() if key not in PROSE}


def _schemas_in_requests(document):
    operations = [operation for methods in document["paths"].values() for operation in methods.values()]
    found, unread = set(), [[each.get("requestBody"), each.get("parameters")] for each in operations]
    while unread:
        names = set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(unread.pop()))) - found
        found |= names
        unread += [document["components"]["schemas"][name] for name in names]
    return found
