//! `substfig._native`, the compiled part of the Python package. python/substfig/_native.pyi has its types, and the rest
//! of that folder turns Python's objects into what it takes.

mod automaton;
mod call;
mod figure;
mod foreign;
mod spec;
mod value;

use std::ffi::OsString;

use pyo3::prelude::*;

use crate::construction::{Operand, RECIPES};
use crate::{report, run_command, session};

/// Runs the command, and gives its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| run_command(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("USUAL_FORMATS", session::USUAL_FORMATS)?;
    module.add("MOST_TERMS", report::MOST_TERMS)?;
    let methods = RECIPES.iter().filter(|recipe| recipe.operand != Operand::Text).map(|recipe| {
        let (own, options) = (&recipe.keys[0], recipe.keys[1..].iter().map(|option| option.name).collect::<Vec<_>>());
        (own.name, own.help, recipe.operand == Operand::List, options)
    });
    module.add("CONSTRUCTIONS", methods.collect::<Vec<_>>())?;
    module.add_class::<automaton::Automaton>()?;
    module.add_class::<figure::Figure>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(spec::build, module)?)
}
