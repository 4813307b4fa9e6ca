"""Tables as people save them: the dialect, the header, and what each column holds."""
