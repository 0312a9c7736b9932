"""The description of a field: the docstring under it.

Pydantic's `use_attribute_docstrings` reads them all on import, which takes a fifth of the start. Only the OpenAPI
document needs them.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def description_of(schema: type, field: str) -> str | None:
    declaring = next(each for each in schema.__mro__ if field in inspect.get_annotations(each))
    return _docstrings_in(declaring.__module__).get((declaring.__name__, field))


@cache
def _docstrings_in(module: str) -> dict[tuple[str, str], str]:
    """By class and field."""
    found = {}
    statements = ast.parse(inspect.getsource(sys.modules[module])).body
    for node in (each for each in statements if isinstance(each, ast.ClassDef)):
        for pair in pairwise(node.body):
            match pair:
                case ast.AnnAssign(target=ast.Name(field)), ast.Expr(value=ast.Constant(str(text))):
                    found[node.name, field] = inspect.cleandoc(text)
    return found
