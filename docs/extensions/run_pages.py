"""Lets MyST-NB run a page that is plain Markdown, with its code in ordinary Python fences."""

import re

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
# A reader who copies the code into a script sees only what it prints, draws or warns of.
AS_IN_A_SCRIPT = """
import warnings
import pandas
get_ipython().ast_node_interactivity = "none"
pandas.set_option("display.width", 100, "display.max_columns", 20)
warnings.formatwarning = lambda text, kind, *_: f"{kind.__name__}: {text}\\n"
"""


def read(text):
    # In the repository a link leads to an example's script, and on the site to its page.
    text = re.sub(r"\]\(\.\./examples/(\w+)\.py\)", r"](/gallery/\1.rst)", text)
    cells = [new_code_cell(AS_IN_A_SCRIPT, metadata={"tags": ["remove-cell"]})]
    for at, part in enumerate(re.split(r"^```python\n(.*?)\n```$", text, flags=re.M | re.S)):
        cells.append((new_code_cell if at % 2 else new_markdown_cell)(part))
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
