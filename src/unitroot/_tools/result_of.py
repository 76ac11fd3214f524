"""The result of a fitted pipeline or search.

`pipeline[-1].test(X)` would pass by the transformers and fit the last step again, to other data
than the pipeline gave it. This tests what that step was fitted to.
"""

from typing import Any

from .._budget.clock import ON_THE_ESTIMATOR, one_clock
from .._docstrings import shared_docs
from .._estimators.base.contract import ends_in_test, last_test, outcomes_of_fitted, presented


@shared_docs
def result_of(model: Any, *, alpha: float = 0.05) -> Any:
    """Give the result of a fitted test, or of a fitted pipeline or search that ends in one.

    The pipeline or search is not run again. The columns have the names that the pipeline's steps
    give them. They have their dates too if the steps pass those on, as they do after
    ``set_output(transform="pandas")``. After a search, the result notes that its p-value does not
    pay for that, and names each parameter whose values all scored the same.

    Parameters
    ----------
    model : estimator
        Already fitted.
    $alpha

    Returns
    -------
    UnitRootResult or UnitRootResults
        What the last step's ``test`` gives: the second has a result for each column of a table.

    See Also
    --------
    CalibratedTest : A p-value that pays for the search.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from sklearn.preprocessing import StandardScaler
    >>> from unitroot import HybridADF, result_of
    >>> from unitroot.datasets import load_macro
    >>> X = load_macro(as_frame=True)[["tbilrate", "unemp"]]
    >>> pipeline = make_pipeline(StandardScaler(), HybridADF(random_state=0)).fit(X)
    >>> result_of(pipeline).names
    ('tbilrate', 'unemp')
    """
    if not ends_in_test(model):
        raise TypeError(
            f"model must be a test, or a pipeline or search that ends in one; got {model!r}."
        )
    test = last_test(model)
    with one_clock(verbose=test.verbose, n_jobs=test.n_jobs, setter=ON_THE_ESTIMATOR):
        outcomes, is_one = outcomes_of_fitted(model, alpha, keep=True)
    return presented(outcomes, is_one=is_one)
