"""Tables as people save them.

Text (`dialect`) or a workbook (`sheets`) becomes a `grid` of cells. `layout` makes that a table of
links: `foreign` and `signs` refuse what is none, `header` finds where the links begin, and `pairs`
and `ends` find their two columns. `links`, `matrix`, `nodes` and `candidates` each read one kind.
"""
