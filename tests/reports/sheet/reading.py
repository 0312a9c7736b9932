"""Reading a sheet's text."""

import html
import re


def section(page, name):
    return re.search(rf'<section id="{name}".*?</section>', page, re.DOTALL)[0]


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def prose(page):
    """All that a reader sees, but the printed request."""
    return words(re.sub(r'<head>.*?</head>|<section id="request".*?</section>', "", page, flags=re.DOTALL))


def table(page, name):
    rows = re.findall("<tr>(.*?)</tr>", section(page, name), re.DOTALL)
    header, *body = [[words(cell) for cell in re.findall("<t[hd].*?</t[hd]>", row, re.DOTALL)] for row in rows]
    return [dict(zip(header, row, strict=True)) for row in body]


def fields(markup):
    """The labelled values, such as the totals. The first of each name counts."""
    found = re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", markup, re.DOTALL)
    return {words(name): words(value) for name, value in reversed(found)}


def stamps(page):
    return re.findall(r'class="stamp \w+">(\w+)<', page)
