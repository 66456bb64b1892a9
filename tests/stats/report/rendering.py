from stats.report.figures.canvas import Renderer


def render(plots, title, notes, pdf):
    """Draw a single figure, with nothing kept from earlier ones."""
    with Renderer() as renderer:
        return renderer.render(plots, title, notes, pdf)
