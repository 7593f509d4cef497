"""From a file or a frame to typed columns: `parsing`, and then the `cleaning` that a job needs."""
