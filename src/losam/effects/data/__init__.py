"""From a request and a table to the arrays that are analysed."""
