"""Tables as people save them.

Text (`dialect`) or a workbook (`sheets`) becomes a `grid` of cells. `signs` refuses what is no
table of links, `header` finds where the links begin, and `pairs` and `ends` find the two columns
that hold their ends. `links`, `matrix`, `nodes` and `candidates` each read one kind of table.
"""
