"""A file inside a JSON body."""

from pydantic import ConfigDict, Field

from lotproof.api.schemas.base import Schema, example


class EncodedFile(Schema):
    """For callers that can send only JSON, such as the generated Java client."""

    model_config = example({"content_base64": "aG91cnMKNDEwCjYyMAo3NTAK"}) | ConfigDict(val_json_bytes="base64")

    content_base64: bytes = Field(json_schema_extra={"format": "byte"})
    """The file's bytes in base64, on one line or wrapped."""
