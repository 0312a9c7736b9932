"""Where a request is computed: on the event loop, or in a pool of worker processes."""
