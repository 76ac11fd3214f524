"""The Sphinx site: `make docs`."""

import sys
from pathlib import Path

from sphinx_gallery.sorting import ExplicitOrder

import unitroot

sys.path.insert(0, str(Path(__file__).with_name("extensions")))

project = "unitroot"
release = unitroot.__version__
html_title = f"unitroot {release}"

extensions = [
    "link_names",
    "myst_nb",
    "numpydoc",
    "sphinx.ext.autosummary",
    "sphinx_codeautolink",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["sg_execution_times.rst", "gallery/*.ipynb"]
myst_heading_anchors = 3
default_role = "py:obj"

nb_custom_formats = {".md": "run_pages.read"}
nb_execution_mode = "force"
nb_execution_excludepatterns = [
    str(page)
    for page in Path(__file__).parent.rglob("*.md")
    if "```python" not in page.read_text("utf-8")
]
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_merge_streams = True
codeautolink_concat_default = True
suppress_warnings = ["codeautolink.match_name"]  # where the gallery has made its own links

autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False
templates_path = ["templates"]

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py",
    "within_subsection_order": ExplicitOrder(["quickstart.py", "paper_table.py", "*"]),
    "capture_repr": ("_repr_html_",),
    "ignore_repr_types": "matplotlib",
    "write_computation_times": False,
    "download_all_examples": False,
}

html_theme = "pydata_sphinx_theme"
html_static_path = ["static"]
html_css_files = ["output.css"]
html_show_copyright = False
html_show_sourcelink = False
html_theme_options = {"header_links_before_dropdown": 6}


def skip_foreign(app, what, name, member, skip, options):
    """What scikit-learn and sktime provide is in their own manuals."""
    module = getattr(getattr(member, "fget", member), "__module__", None) or ""
    return skip or name.endswith("_request") or not module.startswith("unitroot")


def setup(app):
    app.connect("autodoc-skip-member", skip_foreign)
