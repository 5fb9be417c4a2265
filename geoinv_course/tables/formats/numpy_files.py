"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Nothing is unpickled."""

import io
from typing import Any

import numpy as np
from scipy import sparse

from geoinv_helpers.language import gettext

from ..messages import TableError


def load(content: bytes) -> dict[str, Any]:
    try:
        saved = _load(np.load, io.BytesIO(content))
        if saved is None or isinstance(saved, np.ndarray):
            return _fields("", saved) or {"column_1": saved}
        if {"format", "shape", "data"} <= set(saved):
            return {"matrix": sparse.coo_array(sparse.load_npz(io.BytesIO(content)))}
        arrays: dict[str, Any] = {}
        for name in saved:
            array = _load(saved.get, name)
            prefix = f"{name}." if len(saved) > 1 else ""
            arrays |= _fields(prefix, array) or {name: array}
    except Exception as error:  # damage shows as errors of a dozen kinds
        cause = gettext("This NumPy file is damaged or cut short ({error}).").format(
            error=error
        )
        raise TableError(cause, gettext("Copy or save it again.")) from None
    return arrays


def _load(read: Any, source: object) -> Any:
    """Return None for Python objects, which NumPy refuses to unpickle."""
    try:
        return read(source)
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
        return None


def _fields(prefix: str, array: Any) -> dict[str, Any]:
    """Split a record array into its columns."""
    names = array.dtype.names if isinstance(array, np.ndarray) else None
    return {prefix + name: array[name] for name in names or ()}
