"""What every package uses: input checks, knowledge, graphs, messages, notices, files and CSV."""
