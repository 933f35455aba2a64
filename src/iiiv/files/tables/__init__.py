"""Tables from CSV files, workbooks and DataFrames. Each is understood in full, or refused.

`grid` and `workbooks` give the cells as text. `layout` finds the header and says what each row is.
`headings` says what a heading means, and `cells` reads a number. `matching` finds a dataset's
columns among the headings, and `conversion` brings each to the dataset's unit. `doubts` accounts
for all that is not read. `reading` takes these steps in turn.
"""
