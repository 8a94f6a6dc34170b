//! Which part of the contracting space is shown, or why there is none.

use super::space::{Coordinate, MOST_LEVELS, levels_to_vanish};
use crate::error::{Diagnostic, Fallible};
use crate::model::pisot::{Spectrum, shown};
use crate::source::Span;

/// The most coordinates that a message lists.
const MOST_LISTED: usize = 8;

/// The numbers of one or two coordinates, from 1, and where they were given.
pub type Choice = (Vec<usize>, Span);

pub struct Plane {
    pub coordinates: Vec<Coordinate>,
    /// Whether the fractal has more dimensions than these, so that its tiles can hide each other.
    pub is_shadow: bool,
    pub notes: Vec<Diagnostic>,
}

fn listed(all: &[Coordinate]) -> String {
    let entry = |(coordinate, number): (&Coordinate, usize)| match coordinate.eigenvalue.im == 0.0 {
        true => Some(format!("{number} for {}", shown(coordinate.eigenvalue))),
        false => (!coordinate.is_imaginary)
            .then(|| format!("{number} and {} for {}", number + 1, shown(coordinate.eigenvalue))),
    };
    all.iter().zip(1..=MOST_LISTED).filter_map(entry).collect::<Vec<_>>().join("; ")
}

pub fn plane(spectrum: &Spectrum, choice: Option<&Choice>) -> Fallible<Plane> {
    if !spectrum.is_pisot || spectrum.dimension() == 0 {
        let kind = if spectrum.dimension() == 0 { "" } else { " is not Pisot, so it" };
        let message = format!("this substitution{kind} has no Rauzy fractal: {}", spectrum.reason());
        return Err(Diagnostic::new(message, "a `walk` or a `curve` can be drawn of any word"));
    }
    let parts = |eigenvalue: nalgebra::Complex<f64>| {
        [false, true]
            .into_iter()
            .take(if eigenvalue.im == 0.0 { 1 } else { 2 })
            .map(move |is_imaginary| Coordinate { eigenvalue, is_imaginary })
    };
    let all: Vec<Coordinate> = spectrum.conjugates()?.into_iter().flat_map(parts).collect();
    let hint = format!("choose one or two coordinates, as in `plane: [1, 2]`: {}", listed(&all));
    let coordinates: Vec<Coordinate> = match choice {
        Some((numbers, span)) => {
            let is_sound = matches!(numbers[..], [_]) || matches!(numbers[..], [one, other] if one != other);
            let chosen: Option<Vec<Coordinate>> =
                numbers.iter().map(|number| all.get(number.checked_sub(1)?).copied()).collect();
            let unsound = || {
                Diagnostic::new(format!("this is not a plane among {} coordinates", all.len()), hint.clone()).at(span)
            };
            chosen.filter(|_| is_sound).ok_or_else(unsound)?
        }
        None => {
            all.iter().skip(all.iter().position(|it| it.eigenvalue.im != 0.0).unwrap_or(0)).take(2).copied().collect()
        }
    };
    if levels_to_vanish(&coordinates) > MOST_LEVELS as f64 {
        return Err(Diagnostic::new("this eigenvalue is too near the unit circle for its fractal to be drawn", hint));
    }
    let unchosen = (choice.is_none() && all.len() > 2).then(|| {
        let (dimensions, eigenvalue) = (all.len(), shown(coordinates[0].eigenvalue));
        Diagnostic::note(
            format!("this fractal has {dimensions} dimensions, and its projection to a plane of {eigenvalue} is drawn"),
            hint,
        )
    });
    let no_unit = (!spectrum.is_unit()).then(|| {
        let message = "this substitution is not unimodular, so its fractal has a p-adic part, which is left out";
        Diagnostic::note(message, "the tiles are drawn whole, and can overlap")
    });
    let is_shadow = coordinates.len() < all.len() || no_unit.is_some();
    Ok(Plane { coordinates, is_shadow, notes: unchosen.into_iter().chain(no_unit).collect() })
}
