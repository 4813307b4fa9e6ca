"""The file formats, each in a file of its own."""
