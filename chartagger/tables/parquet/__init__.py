"""Reading and writing Parquet, through pyarrow.

Read `reading.py` first, and then `writing.py`. `values.py` turns Arrow's values into Python's, and
`metadata.py` keeps what pandas and Spark store about a table in step with its new columns.
"""

from chartagger.tables.parquet.reading import read
from chartagger.tables.parquet.writing import write

__all__ = ["read", "write"]
