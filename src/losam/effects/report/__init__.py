"""What is shown of a `Record`: the summary, the methods paragraph, figures, the page and files."""
