"""The Sphinx site: `make docs`."""

import unitroot

project = "unitroot"
release = unitroot.__version__
html_title = f"unitroot {release}"

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autosummary", "sphinx_gallery.gen_gallery"]
exclude_patterns = ["sg_execution_times.rst"]
myst_heading_anchors = 3
default_role = "py:obj"

autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False
templates_path = ["templates"]

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py",
    "capture_repr": ("_repr_html_",),
    "ignore_repr_types": "matplotlib",
    "write_computation_times": False,
    "download_all_examples": False,
}

html_theme = "pydata_sphinx_theme"
html_show_copyright = False
html_show_sourcelink = False
html_theme_options = {"header_links_before_dropdown": 6}


def skip_foreign(app, what, name, member, skip, options):
    """What scikit-learn and sktime provide is in their own manuals."""
    module = getattr(getattr(member, "fget", member), "__module__", None) or ""
    return skip or name.endswith("_request") or not module.startswith("unitroot")


def setup(app):
    app.connect("autodoc-skip-member", skip_foreign)
