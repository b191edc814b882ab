"""Builds the manual as a site: sphinx-build -W -c docs . site"""

from importlib import metadata

from pygments.lexers.special import TextLexer

project = "earlyshare"
release = metadata.version(project)

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_external_toc"]

# The source is the whole repository, so that the README is the front page and links are GitHub's.
include_patterns = ["README.md", "docs/**"]
external_toc_path = "docs/contents.yml"

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
myst_fence_as_directive = ["math"]
# The tests run the notebook.
nb_execution_mode = "off"

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme = "furo"
html_title = project
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]


def without_constructors(app, kind, *_):
    """Classes come from functions, and their constructors are not promised."""
    return ("", None) if kind == "class" else None


def setup(app):
    app.connect("autodoc-process-signature", without_constructors)
    app.add_lexer("csv", TextLexer)
