"""Links each public name that the text sets as code, such as `diagnose`, to its reference."""

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.transforms import SphinxTransform

import unitroot.sktime

MODULES = (unitroot, unitroot.datasets, unitroot.sktime)


def target_of(code):
    """The full name behind `Johansen`, `Johansen(rank=2)` or `Johansen.conf_int`, if any."""
    name = code.partition("(")[0]
    owner = next((each for each in MODULES if name.partition(".")[0] in each.__all__), None)
    return owner and f"{owner.__name__}.{name}"


class LinkNames(SphinxTransform):
    default_priority = 500

    def apply(self):
        for code in list(self.document.findall(nodes.literal)):
            is_free = not isinstance(code.parent, nodes.reference | nodes.title | pending_xref)
            if is_free and (target := target_of(code.astext())):
                link = pending_xref("", refdomain="py", reftype="obj", reftarget=target)
                link += code.deepcopy()
                code.replace_self(link)


def setup(app):
    app.add_transform(LinkNames)
    return {"parallel_read_safe": True}
