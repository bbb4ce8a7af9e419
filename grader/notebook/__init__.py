"""Read a notebook, however damaged, and find the answers in its cells. No code runs here."""
