//! The public face of the library: a few opaque types, so that everything behind them can change. Each wraps the inner
//! type of the same name.

mod automaton;
mod builder;
mod drawing;
mod figure;
mod numeration;
mod spec;
mod substitution;

pub use automaton::{Automaton, Transition};
pub use builder::AutomatonBuilder;
pub use drawing::Drawing;
pub use figure::Figure;
pub use numeration::{Expansion, Numeration};
pub use spec::{Reader, Spec};
pub use substitution::Substitution;
