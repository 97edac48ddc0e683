"""The Python half of the Voilà template. Voilà finds `LivePage` through the template's conf.json."""

from typing import Any

from nbconvert.preprocessors import Preprocessor
from nbformat import NotebookNode

from congest_edu.serving.page import WIDGET_VIEW, page_cells, templates, title_of, typeset

WIDGET_EXTENSIONS = ("anywidget", "@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8")
# Voilà always loads a MathJax, from a CDN or its own bundle. Our formulas are MathML already, so it gets an idle one.
IDLE_MATHJAX = "data:text/javascript,MathJax={Hub:{Config(){},Configured(){},Queue(){},Register:{StartupHook(){}}}}//"
TEMPLATES = templates(streaming=True)


class LivePage(Preprocessor):
    """Drops the cells meant for JupyterLab, typesets the prose and hands Voilà the page's template."""

    def preprocess(self, nb: NotebookNode, resources: dict[str, Any]) -> tuple[NotebookNode, dict[str, Any]]:
        nb.cells = page_cells(nb)
        prose = typeset(nb.cells)
        resources["course_template"] = TEMPLATES.get_template("live.html.j2")
        resources["course"] = {
            "prose": prose,
            "title": title_of(prose, resources["metadata"]["name"]),
            "frontend": _lean_frontend(resources["page_config"]),
            "widget_view": WIDGET_VIEW,
        }
        return nb, resources


def _lean_frontend(page_config: dict[str, Any]) -> dict[str, Any]:
    """Voilà's settings for the browser, with nothing to load but the widgets."""
    extensions = [each for each in page_config["federated_extensions"] if each["name"] in WIDGET_EXTENSIONS]
    return page_config | {
        "federated_extensions": extensions,
        "fullMathjaxUrl": IDLE_MATHJAX,
        "mathjaxConfig": "none",
        "jupyterLabTheme": "light",
        "progressiveRendering": False,
    }
