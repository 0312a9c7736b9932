import base64
import io

import openpyxl
import pytest


def test_a_workbook_in_base64_is_read_as_its_bytes_are(client, post):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["hours"], [410], [620]):
        workbook.active.append(row)
    workbook.save(saved)
    answer = post("/v1/data", {"content_base64": base64.b64encode(saved.getvalue()).decode()})
    assert answer["data"]["failures"] == [410, 620]
    assert answer == client.post("/v1/data", content=saved.getvalue()).json()


@pytest.mark.parametrize(
    ("body", "pointer"),
    [({"content_base64": "hours\n410\n"}, "/content_base64"), ({"content_base64": "MQo=", "sheet": "a"}, "/sheet")],
)
def test_what_is_not_base64_or_not_the_file_is_refused(post, body, pointer):
    assert post("/v1/data", body, 422)["errors"][0]["pointer"] == pointer


@pytest.mark.parametrize("line_break", ["\\n", "\\r\\n", "\n"])
@pytest.mark.parametrize("size", [3, 100])
def test_base64_may_be_wrapped_in_lines(client, line_break, size):
    text = base64.encodebytes("".join(f"{n + 1}0\n" for n in range(size)).encode()).decode().replace("\n", line_break)
    answer = client.post("/v1/data", content=f'{{"content_base64": "{text}"}}').json()
    assert answer["data"]["failures"] == [10 * (n + 1) for n in range(size)]
