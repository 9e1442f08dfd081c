"""The one place where users' text files are read: their encoding, YAML with line numbers, and CSV."""

from fembelt.reading.document import Document, fold
from fembelt.reading.record import Mistake, Record, validate
from fembelt.reading.table import Row, Table, csv_text, read_table, write_table
from fembelt.reading.yaml import parse_yaml, read_yaml

__all__ = [
    "Document",
    "Mistake",
    "Record",
    "Row",
    "Table",
    "csv_text",
    "fold",
    "parse_yaml",
    "read_table",
    "read_yaml",
    "validate",
    "write_table",
]
