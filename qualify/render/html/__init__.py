"""The document as HTML, for a page that links the workbench's document.css and plots.js.

A document may come from anyone's report. So each of its strings is text, and chooses a class only through a
table here. Nothing is styled or scripted inline.
"""

from qualify.render.html.blocks import blocks_html, document_html

__all__ = ["blocks_html", "document_html"]
