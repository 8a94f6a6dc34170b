//! The incidence matrix.

use std::sync::Arc;

use super::formula::{Formula, FormulaView};
use super::{Kind, Placing, Subject};
use crate::error::Fallible;
use crate::model::algebra;
use crate::tex_commands::MOST_MATRIX_COLUMNS;
use crate::yaml::{MACHINE, key};

pub const KIND: Kind =
    Kind { key: key("matrix", MACHINE, "The incidence matrix"), options: &[], read: |_, _| Arc::new(MatrixView) };

struct MatrixView;

impl FormulaView for MatrixView {
    const PLACING: Placing = Placing::BLOCK;

    fn formula(&self, subject: &Subject) -> Fallible<Formula> {
        let matrix = algebra::incidence_matrix(&subject.automaton, subject.limits())?;
        let rows = matrix.iter().map(|row| row.iter().map(usize::to_string).collect::<Vec<_>>().join(" & "));
        let body = rows.collect::<Vec<_>>().join("\\\\");
        Ok(vec![match matrix.len() {
            ..=MOST_MATRIX_COLUMNS => format!("M = \\begin{{pmatrix}}{body}\\end{{pmatrix}}"),
            size => format!("M = \\left(\\begin{{array}}{{{}}}{body}\\end{{array}}\\right)", "c".repeat(size)),
        }])
    }
}
