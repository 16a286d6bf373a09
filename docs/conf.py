"""Sphinx's settings for the manual's site, which `make docs` builds without a network.

The pages are plain Markdown, so that they also read well in the repository. What only a site can
have is added here: the sidebar, and links from the public names to the reference.
"""

import re

from docutils import nodes
from sphinx.util.nodes import make_refnode

import pgomea.kernels  # or else autodoc takes the stub file, which has no docstrings

project = "pgomea"
release = pgomea.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

html_theme = "furo"
html_title = f"pgomea {release}"
html_show_copyright = html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
highlight_language = "python"
smartquotes_action = "D"  # dashes only, since a quoted name such as "tft" may be copied into code
toc_object_entries_show_parents = "hide"
myst_heading_anchors = 3

# The docstrings give the types in words. Links to NumPy's types would need the network.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = napoleon_attr_annotations = False
napoleon_use_param = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
default_role = "literal"

CONTENTS = ["index", "reference"]
MODULES = ["", "pgomea.", "pgomea.experiments.", "pgomea.kernels."]


def add_sidebar(app, page, source):
    """The pages that a table of contents lists go into the sidebar, under the table's heading."""
    if page not in CONTENTS:
        return
    for section in source[0].split("\n## "):
        if pages := re.findall(r"^\| \[.*?\]\((.*?)\.(?:md|rst)\)", section, re.M):
            caption = section.partition("\n")[0].lstrip("# ")
            lines = ["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```"]
            source[0] += "\n" + "\n".join(lines) + "\n"


def link_public_names(app, tree, page):
    """Link a name such as `pgomea.solve` or `Gomea(...)` to its entry in the reference.

    A bare word such as `beam` stays as it is, because it may be a keyword or a command. Returned
    types come from napoleon as emphasis, and all other names as code.
    """
    entries = app.env.domains["py"].objects
    for node in [*tree.findall(nodes.literal), *tree.findall(nodes.emphasis)]:
        name = node.astext().partition("(")[0]
        is_plain = not isinstance(node.parent, nodes.reference | nodes.title)
        found = [entries[module + name] for module in MODULES if module + name in entries]
        if found and is_plain and re.match(r"[A-Z]|\w+\.\w", name):
            place = page, found[0].docname, found[0].node_id
            node.replace_self(make_refnode(app.builder, *place, node.deepcopy()))


def setup(app):
    app.connect("source-read", add_sidebar)
    app.connect("doctree-resolved", link_public_names)
