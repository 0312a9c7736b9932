"""The way in to drawing, which keeps Matplotlib out of start-up."""

from lotproof.reports.chart import Chart, ImageFormat


def image_of(chart: Chart, image_format: ImageFormat = "svg", pixels: int | None = None) -> bytes:
    from lotproof.reports.rendering.drawing import draw

    return draw(chart, image_format, pixels)
