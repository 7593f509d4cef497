"""What every room uses: input checks, knowledge, graph helpers, messages, files, HTML and CSV."""
