"""The files that a discovery is saved as: the page, its pictures and the exports."""
