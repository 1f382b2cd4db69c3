"""A proved lower bound on the cost of a master schedule.

`choices` relaxes the rules, and `loads` says what each choice puts on a ward. `floors` gives a function under
each ward-day's expected shortage, `prices` bounds the least sum of those, and `extras` the rest of the cost.
"""

from xlmss.master.bound.whole import Bound, judged, lower_bound, share_for_bound

__all__ = ["Bound", "judged", "lower_bound", "share_for_bound"]
