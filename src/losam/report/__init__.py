"""What the two pages share: HTML, style, plots, commands, folders and the progress line."""
