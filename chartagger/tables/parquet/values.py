"""Converting Arrow's values to Python's, without rounding or changing them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from chartagger.errors import import_extra

WHAT = "a Parquet file"

Converter = Callable[[Any], object]


def pyarrow(module: str = "pyarrow") -> Any:
    return import_extra(module, extra="parquet", purpose=WHAT)


def converter(arrow_type: Any) -> Converter:
    """A function from an Arrow scalar of this type to its Python value, or None for a null."""
    convert = _converter_of_valid(arrow_type)
    return lambda scalar: convert(scalar) if scalar.is_valid else None


def _converter_of_valid(arrow_type: Any) -> Converter:
    arrow = pyarrow()
    types = arrow.types
    if types.is_float32(arrow_type) or types.is_float16(arrow_type):
        # The fewest digits that give the same narrow float: 4.7, and not 4.699999809265137.
        narrow = np.float32 if types.is_float32(arrow_type) else np.float16
        return lambda scalar: float(str(narrow(scalar.as_py())))
    if types.is_dictionary(arrow_type):
        decode = converter(arrow_type.value_type)
        return lambda scalar: decode(scalar.value)
    if types.is_struct(arrow_type):
        fields = [(field.name, converter(field.type)) for field in arrow_type]
        return lambda scalar: {
            name: convert(scalar[index]) for index, (name, convert) in enumerate(fields)
        }
    if types.is_map(arrow_type):
        convert_key, convert_value = converter(arrow_type.key_type), converter(arrow_type.item_type)
        return lambda scalar: [
            (convert_key(pair[0]), convert_value(pair[1])) for pair in scalar.values
        ]
    if (
        types.is_list(arrow_type)
        or types.is_large_list(arrow_type)
        or types.is_fixed_size_list(arrow_type)
    ):
        convert_element = converter(arrow_type.value_type)
        return lambda scalar: list(map(convert_element, scalar.values))
    if types.is_timestamp(arrow_type) or types.is_date(arrow_type) or types.is_time(arrow_type):
        return _moment
    return lambda scalar: scalar.as_py()


def _moment(scalar: Any) -> object:
    """A date or a time. It is given as text if Python's types cannot hold it exactly."""
    if getattr(scalar.type, "unit", None) != "ns" or scalar.value % 1000 == 0:
        try:
            return scalar.as_py()
        except (OverflowError, ValueError):
            pass
    return scalar.cast(pyarrow().string()).as_py()
