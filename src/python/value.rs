//! A report as Python's dicts, lists and numbers.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

use crate::report::Value;

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Null => Ok(py.None().into_bound(py)),
            Self::Flag(flag) => flag.into_bound_py_any(py),
            Self::Count(count) => count.into_bound_py_any(py),
            // Python refuses to read more than 4,300 decimal digits.
            Self::Integer(integer) => py.get_type::<PyInt>().call_method(
                "from_bytes",
                (PyBytes::new(py, &integer.to_signed_bytes_le()), "little"),
                Some(&[("signed", true)].into_py_dict(py)?),
            ),
            Self::Real(real) => real.into_bound_py_any(py),
            Self::Text(text) => text.into_bound_py_any(py),
            Self::List(items) => items.into_bound_py_any(py),
            Self::Record(entries) => entries.into_bound_py_any(py),
        }
    }
}
