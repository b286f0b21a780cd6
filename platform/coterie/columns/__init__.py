"""What a table's columns mean, judged by their names and values. Files and DataFrames share this code."""


class Unclear(Exception):
    """A table has no reading, or several. The message names the options that choose one."""
