"""From a file or a frame to typed columns: `parsing`, then `cleaning`. `table` runs both."""
