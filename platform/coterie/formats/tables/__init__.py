"""Graphs in tables: delimited text, workbooks and Parquet."""
