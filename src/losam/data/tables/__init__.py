"""Reading a table as people save it: `source` gives rows, `layout` the header, `cells` numbers."""
