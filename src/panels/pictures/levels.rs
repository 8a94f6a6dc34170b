//! The word that a curve or a walk follows: σⁿ of the start letter, or the first letters of the sequence; and the shorter
//! words that lead up to it.

use std::ops::RangeInclusive;

use crate::error::{Diagnostic, Fallible, Faults};
use crate::limits::{Limit, Limits};
use crate::model::{Coding, Letters, Morphic};
use crate::panels::Job;
use crate::style::Look;
use crate::yaml::Type::Count;
use crate::yaml::{Fields, Key, key};

pub const WORD_DEPTH: Key = key("depth", Count, "Follow σⁿ of the start letter");
pub const WORD_LENGTH: Key = key("length", Count, "Follow so many letters of the sequence");

/// Under slow growth, a depth that nobody chose stops here.
const DEEPEST_USUAL: usize = 30;

#[derive(Clone, Copy)]
pub enum Extent {
    Depth(usize),
    Length(usize),
    /// The last level that has no more letters than this.
    DepthWithin(usize),
}

impl Extent {
    pub fn read(fields: Fields, faults: &mut Faults) -> Option<Self> {
        let [depth, length] = [WORD_DEPTH, WORD_LENGTH].map(|key| fields.count(key.name, faults));
        if let Some(unused) = fields.get(WORD_DEPTH.name).filter(|_| length.is_some()) {
            faults.remark(
                Diagnostic::new("`length` is given too, so this depth is not used", "keep one of them")
                    .at(&unused.span),
            );
        }
        length.map(Self::Length).or(depth.map(Self::Depth))
    }
}

pub struct Levels {
    pub sequence: Morphic,
    /// For each of its letters.
    pub looks: Vec<Look>,
    /// The levels that are drawn; without steps, only the last.
    pub shown: RangeInclusive<usize>,
    /// Where a length was asked for: that of each level.
    lengths: Option<Vec<usize>>,
    limits: Limits,
    limit: Limit,
}

impl Levels {
    /// `limit` bounds the letters of a word.
    pub fn new(job: &Job, extent: Extent, is_coded: bool, limit: Limit) -> Fallible<Self> {
        let (subject, limits) = (job.subject, job.subject.limits());
        let (automaton, letters) = (&subject.automaton, Letters::coded_if(is_coded));
        let coding = Coding::new(automaton, letters, automaton.reading.system().is_some());
        let rules = automaton.own_rules(limits).filter(|_| automaton.is_all_final());
        let sequence = match (extent, rules) {
            // This needs no fixed point.
            (Extent::Depth(_) | Extent::DepthWithin(_), Some(rules)) => match subject.machine.start_word() {
                Some(axiom) => {
                    let length = axiom.iter().map(|&letter| rules.images[letter].len()).sum();
                    limits.check(limit, length, "the image of the start word")?;
                    Morphic::of_axiom(automaton, &rules, axiom, &coding)
                }
                None => Morphic::of_rules(automaton, &rules, &coding),
            },
            _ => subject.sequence()?.morphic(letters)?,
        };
        let (last, lengths) = match extent {
            Extent::Depth(depth) => (depth, None),
            Extent::DepthWithin(most) => {
                let within = sequence.level_lengths().take(DEEPEST_USUAL + 1).take_while(|&length| length <= most);
                (within.count().saturating_sub(1).max(1), None)
            }
            Extent::Length(length) => {
                limits.check(limit, length, "the word")?;
                let shorter = sequence.level_lengths().take(limits.get(Limit::Frames)).take_while(|&own| own < length);
                let lengths: Vec<usize> = shorter.chain([length]).collect();
                (lengths.len() - 1, Some(lengths))
            }
        };
        let shown = job.clock.stages(last);
        limits.check(Limit::Frames, shown.end() - shown.start() + 1, "the number of steps")?;
        if last > limits.get(Limit::WordLength) {
            return Err(Diagnostic::new(format!("the depth {last} is too great"), "give a `length`"));
        }
        Ok(Self {
            looks: subject.colors().looks_of_letters(&sequence.letters, &coding, true),
            sequence,
            shown,
            lengths,
            limits: *limits,
            limit,
        })
    }

    pub fn last(&self) -> usize {
        *self.shown.end()
    }

    /// As indices into the sequence's letters.
    pub fn word(&self, level: usize) -> Fallible<Vec<usize>> {
        let Some(lengths) = &self.lengths else { return self.sequence.level(level, self.limit, &self.limits) };
        // The length has passed its own limit. Up to this many letters are read for each that the coding keeps.
        const READ_PER_LETTER: usize = 4;
        let read = self.limits.get(Limit::SequenceDigits).max(lengths[level].saturating_mul(READ_PER_LETTER));
        self.sequence
            .prefix(lengths[level], &self.limits.with(Limit::WordLength, usize::MAX).with(Limit::SequenceDigits, read))
    }
}
