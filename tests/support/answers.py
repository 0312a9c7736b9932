"""Parts of the service's answers."""


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]
