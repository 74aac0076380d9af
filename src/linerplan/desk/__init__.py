"""The planning desk: a local server, and the page in `static/`. It holds no planning logic."""
