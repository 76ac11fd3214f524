"""The US macroeconomic data.

They ship inside the package as a small CSV file, so the first example in the manual needs no
download and no other library.
"""

from importlib.resources import files
from typing import Any

import numpy as np

from .._reporting.table import Table

_CREDIT = (
    "US macroeconomic data, 1959Q1 to 2009Q3. Public domain; compiled by Skipper Seabold for "
    "statsmodels from FRED (Federal Reserve Bank of St. Louis) and the Bureau of Labor Statistics."
)


def load_macro(*, as_frame: bool = False) -> Any:
    """Load twelve quarterly US series, from 1959Q1 to 2009Q3.

    The data are in the public domain. Skipper Seabold compiled them for statsmodels, as
    ``macrodata``, in December 2009: unemployment from the Bureau of Labor Statistics, and the
    rest from FRED at the Federal Reserve Bank of St. Louis.

    ================================================  ==========================================
    realgdp, realcons, realinv, realgovt, realdpi     output, consumption, private investment,
                                                      federal spending and disposable income, in
                                                      billions of 2005 dollars a year
    cpi, m1, pop                                      consumer prices, money stock, population
    tbilrate, unemp, infl, realint                    3-month Treasury bill, unemployment,
                                                      inflation and real interest rates, in %
    ================================================  ==========================================

    Parameters
    ----------
    as_frame : bool, default False
        Return a pandas frame indexed by date, in place of a `Table` with a "date" column. A
        quarter is dated by its first day.

    Returns
    -------
    Table or pandas.DataFrame
        The 203 quarters.

    Examples
    --------
    >>> from unitroot.datasets import load_macro
    >>> load_macro()["unemp"][:4]
    array([5.8, 5.1, 5.3, 5.6])
    """
    lines = files(__package__).joinpath("macro.csv").read_text("ascii").splitlines()
    rows = np.genfromtxt(lines, delimiter=",", names=True)
    months = (12 * (rows["year"] - 1970) + 3 * (rows["quarter"] - 1)).astype(int)
    columns = {"date": months.astype("datetime64[M]").astype("datetime64[D]")}
    columns |= {name: rows[name].astype(float) for name in (rows.dtype.names or ())[2:]}
    table = Table(columns, _CREDIT)
    return table.to_frame("pandas").set_index("date") if as_frame else table
