//! The kinds of panel that are rows of cells: the fixed point, and the words stacked on their images.

use std::ops::Range;

use super::graphs::Drawing;
use super::{Cell, Cells, Piece};
use crate::error::Fallible;
use crate::limits::Limit;
use crate::model::{ComputationTree, Numeration, StateId, Substitution};

const NUMBER_SCALE: f64 = 0.7;
/// The most letters of a strip's inline form.
const LONGEST_INLINE: usize = 200;

impl Drawing<'_> {
    /// The strip, and its letters as TeX.
    pub fn strip(&self) -> Fallible<(Cells, String)> {
        let (subject, options) = (self.subject, &self.view.options);
        let length = options.extent.unwrap_or(20);
        subject.limits().check(Limit::TreeNodes, length, "the strip")?;
        let sequence = Numeration::new(&subject.automaton, subject.limits())?.sequence(length)?;
        let coded = options.outputs.unwrap_or(true);
        let cell = |(position, &state): (usize, &StateId)| {
            let number = options.numbered.then(|| subject.formula(position.to_string())).transpose()?;
            let cell = self.cell(state, position..position + 1, coded, position)?;
            Ok(Cell { number: number.map(|text| text.scaled(NUMBER_SCALE)), ..cell })
        };
        let row = sequence.iter().enumerate().map(cell).collect::<Fallible<_>>()?;
        let letters = sequence.iter().take(LONGEST_INLINE).map(|&state| subject.letter(state, coded));
        let inline = format!("{}\\cdots", subject.word(&letters.collect::<Fallible<Vec<_>>>()?).tex);
        let ending =
            Some(Piece::new(subject.formula("\\cdots")?, self.clock.appearing(length.saturating_sub(1), false)));
        Ok((Cells { rows: vec![row], headings: Vec::new(), ending, max_width: subject.max_width }, inline))
    }

    /// The stack, and its last word as TeX.
    pub fn stack(&self) -> Fallible<(Cells, String)> {
        let (subject, depth) = (self.subject, self.view.options.extent.unwrap_or(4));
        Substitution::of(&subject.automaton)?;
        let tree = ComputationTree::new(&subject.automaton, depth, subject.limits())?;
        let mut ranges = tree.leaf_ranges().into_iter();
        let (mut rows, mut headings, mut inline) = (Vec::new(), Vec::new(), String::new());
        for (level, nodes) in tree.levels().enumerate() {
            let cells =
                nodes.iter().zip(&mut ranges).map(|(node, columns)| self.cell(node.state, columns, false, level));
            rows.push(cells.collect::<Fallible<_>>()?);
            headings.push(Piece::new(subject.formula(subject.power(level)?)?, self.clock.appearing(level, false)));
            let word = subject.states_word(nodes.iter().take(LONGEST_INLINE).map(|node| node.state))?.tex;
            inline = format!(
                "{} = {word}{}",
                subject.power(level)?,
                if nodes.len() > LONGEST_INLINE { "\\cdots" } else { "" }
            );
        }
        Ok((Cells { rows, headings, ending: None, max_width: subject.max_width }, inline))
    }

    fn cell(&self, state: StateId, columns: Range<usize>, coded: bool, step: usize) -> Fallible<Cell> {
        let (subject, lettered) = (self.subject, self.view.options.letters.unwrap_or(true));
        Ok(Cell {
            columns,
            text: lettered.then(|| subject.set(subject.letter(state, coded)?)).transpose()?,
            number: None,
            look: subject.look(state, self.settings.states.get(&state), subject.style.colored || !lettered),
            timeline: self.clock.appearing(step, self.settings.highlighted_states.contains(&state)),
        })
    }
}
