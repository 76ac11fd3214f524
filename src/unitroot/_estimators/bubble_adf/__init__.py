"""BubbleADF, and the parts that only it needs.

`model.py` has the null model, `evidence.py` the dating of episodes, `monitoring.py` the watch on
new data, and `doubts.py` the warnings.
"""
