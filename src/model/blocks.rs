//! Two-dimensional substitutions. The automaton of one reads pairs: [row, column] leads from a letter to the letter at
//! that place of its block. So any such automaton can be taken for one, and all constructions apply.

use super::{Automaton, Builder, Direction, NumberSystem, Outputs, Reading, StateId, Symbol};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};

/// A rectangle of letters, row by row from the top. It is never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub width: usize,
    pub letters: Vec<u32>,
}

impl Patch {
    pub fn height(&self) -> usize {
        self.letters.len() / self.width
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u32]> {
        self.letters.chunks(self.width)
    }
}

pub struct BlockSubstitution {
    pub letters: Vec<String>,
    pub images: Vec<Patch>,
    pub start: StateId,
}

impl BlockSubstitution {
    pub fn of(automaton: &Automaton) -> Fallible<Self> {
        let start = automaton.deterministic_start("a block substitution")?;
        automaton.check_no_edge_outputs("a block substitution")?;
        let letters = automaton.with_plain_names().names();
        let image = |state: StateId| {
            let places: Vec<&[i64]> =
                automaton.moves(state).map(|(symbol, _)| symbol.numbers().unwrap_or_default()).collect();
            let width = places.iter().take_while(|place| place.first() == Some(&0)).count();
            let is_in_place =
                |(index, place): (usize, &&[i64])| **place == [(index / width) as i64, (index % width) as i64];
            if width == 0 || !places.len().is_multiple_of(width) || !places.iter().enumerate().all(is_in_place) {
                let message = format!(
                    "this is not a block substitution: `{}` does not read a rectangle of pairs",
                    letters[state]
                );
                return Err(Diagnostic::new(message, "define one under `blocks`, as in {a: [ab, ba], b: [ba, ab]}"));
            }
            Ok(Patch { width, letters: automaton.moves(state).map(|(_, to)| to as u32).collect() })
        };
        let images: Vec<Patch> = (0..automaton.len()).map(image).collect::<Fallible<_>>()?;
        let fills_bases = |image: &Patch| {
            let mut tracks = automaton.reading.tracks.iter().zip([image.height(), image.width]);
            tracks.all(|(track, side)| {
                !track.is_contrary && track.system.as_ref().is_none_or(|it| *it == NumberSystem::Base(side))
            })
        };
        if automaton.reading.is_from_right() || !images.iter().all(fills_bases) {
            let message = "this automaton does not read all pairs of digits in a base, from the most significant";
            return Err(Diagnostic::new(
                message,
                "`reverse` makes it read from the other end, and `complete` adds missing transitions",
            ));
        }
        Ok(Self { letters, images, start })
    }

    pub fn automaton(&self, limits: &Limits) -> Fallible<Automaton> {
        let mut automaton = Builder::new("the block substitution", limits);
        self.letters.iter().try_for_each(|letter| automaton.named(letter).map(drop))?;
        for (letter, image) in self.images.iter().enumerate() {
            for (index, &target) in image.letters.iter().enumerate() {
                let place = Symbol::new(&format!("[{},{}]", index / image.width, index % image.width));
                automaton.transition(letter, place, target as StateId)?;
            }
        }
        Ok(automaton.finish(vec![self.start], Outputs::Names, Reading::certain(Direction::MostSignificantFirst)))
    }

    pub fn seed(&self) -> Patch {
        Patch { width: 1, letters: vec![self.start as u32] }
    }

    /// Blocks can differ in size, as long as those of a row are equally high and those of a column equally wide.
    pub fn apply(&self, patch: &Patch, limits: &Limits) -> Fallible<Patch> {
        let image = |letter: u32| &self.images[letter as usize];
        let top = &patch.letters[..patch.width];
        let width: usize = top.iter().map(|&letter| image(letter).width).sum();
        let height: usize = patch.rows().map(|row| image(row[0]).height()).sum();
        limits.check(Limit::Cells, width.saturating_mul(height), "the tiling")?;
        let misfit = |[one, other]: [u32; 2], side: &str, line: &str| {
            let [one, other] = [one, other].map(|letter| &self.letters[letter as usize]);
            let message =
                format!("`{one}` and `{other}` come to stand in one {line}, but their blocks differ in {side}");
            Err(Diagnostic::new(message, "give all blocks the same size"))
        };
        let mut letters = Vec::with_capacity(width * height);
        for row in patch.rows() {
            let lines = image(row[0]).height();
            for (&letter, &above) in row.iter().zip(top) {
                if image(letter).width != image(above).width {
                    return misfit([above, letter], "width", "column");
                }
                if image(letter).letters.len() != lines * image(letter).width {
                    return misfit([row[0], letter], "height", "row");
                }
            }
            for line in 0..lines {
                row.iter()
                    .map(|&letter| image(letter))
                    .for_each(|it| letters.extend(&it.letters[line * it.width..][..it.width]));
            }
        }
        Ok(Patch { width, letters })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blocks(images: &[(usize, &[u32])]) -> BlockSubstitution {
        let letters = (0..images.len()).map(|letter| letter.to_string()).collect();
        let images = images.iter().map(|&(width, letters)| Patch { width, letters: letters.to_vec() }).collect();
        BlockSubstitution { letters, images, start: 0 }
    }

    #[test]
    fn a_cell_is_where_the_digits_of_its_row_and_column_lead() {
        let (limits, mut random) = (Limits::default(), fastrand::Rng::with_seed(1));
        let images: Vec<Vec<u32>> = (0..3).map(|_| (0..24).map(|_| random.u32(..3)).collect()).collect();
        let automaton = blocks(&images.iter().map(|it| (12, &it[..])).collect::<Vec<_>>()).automaton(&limits).unwrap();
        let rules = BlockSubstitution::of(&automaton).unwrap();
        let patch = rules.apply(&rules.apply(&rules.seed(), &limits).unwrap(), &limits).unwrap();
        assert_eq!((patch.width, patch.height()), (144, 4));
        for (index, &letter) in patch.letters.iter().enumerate() {
            let (row, column) = (index / 144, index % 144);
            assert_eq!(letter, images[images[0][row / 2 * 12 + column / 12] as usize][row % 2 * 12 + column % 12]);
        }
    }

    #[test]
    fn blocks_of_different_sizes_must_fit() {
        let grown = |rules: BlockSubstitution| {
            (0..4).try_fold(rules.seed(), |patch, _| rules.apply(&patch, &Limits::default()))
        };
        let fibonacci_squared = grown(blocks(&[(2, &[0, 1, 2, 3]), (1, &[0, 2]), (2, &[0, 1]), (1, &[0])])).unwrap();
        assert_eq!((fibonacci_squared.width, &fibonacci_squared.letters[..8]), (8, &[0, 1, 0, 0, 1, 0, 1, 0][..]));
        assert!(grown(blocks(&[(2, &[0, 1, 1, 0]), (2, &[0, 1])])).unwrap_err().message.contains("differ in height"));
    }
}
