//! From a substitution to SVG: `cargo run --example fibonacci > fibonacci.svg`.

use substfig::{Error, Figure, Substitution};

fn main() -> Result<(), Error> {
    let fibonacci: Substitution = "a->ab, b->a".parse()?;
    print!("{}", Figure::automaton(fibonacci.automaton()).to_svg()?);
    Ok(())
}
