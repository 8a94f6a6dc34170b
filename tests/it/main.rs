//! The tests of the command and the library, as one binary so that it is linked once.

mod common;
#[path = "../support/mod.rs"]
mod support;

mod architecture;
mod changes;
mod combinatorics;
mod command;
mod conventions;
mod definitions;
mod dense;
mod docs;
mod edit;
mod errors;
mod files;
mod fit;
mod formats;
mod formulas;
mod fractals;
mod gallery;
mod graphviz;
mod habits;
mod imports;
mod intervals;
mod l_systems;
mod latex;
mod layout;
mod library;
mod limits;
mod mathematics;
mod notation;
mod numerations;
mod paper;
mod properties;
mod recipes;
mod released;
mod running;
mod schema;
mod search;
mod sequences;
mod structure;
mod talk;
mod text;
mod values;
mod watch;
mod words;
