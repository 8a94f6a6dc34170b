//! What strips and stacks share: the lengths of their cells, and the word that they start from.

use super::cells::USUAL_SIDE;
use super::marks::Cutting;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::model::{Coding, Factors, Letters, Morphic, PointedWord, StateId, Substitution};
use crate::panels::Subject;
use crate::typeset::Label;
use crate::yaml::Type::{self, Flag, List, Named};
use crate::yaml::{Fields, Key, Word, Yaml, key};

pub const LENGTHS: Key = key("lengths", Named("lengths"), "equal, natural, or a length for each letter");
pub const START: Key =
    key("start", List(&Type::Text), "A start word; or with a dot, as in b.a, the seed of a two-sided word");
pub const TWO_SIDED: Key = key("two-sided", Flag, "Grow to both sides, from a seed that is chosen for you");

/// The shortest of tiles that differ, over a usual cell. The others are longer, so a strip is about as long as usual.
const SHORTEST_TILE: f64 = 0.72;
pub const LONGEST: f64 = 1e6;
pub const SHORTEST: f64 = 1e-3;

#[derive(Clone, Default)]
pub enum Lengths {
    #[default]
    Equal,
    Natural,
    Given(Vec<(Word, f64)>),
}

impl Lengths {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        let read = |node: &Yaml| match node.entries().ok().filter(|_| node.is_map()) {
            Some(entries) => entries
                .iter()
                .map(|(letter, length)| Ok((letter.clone(), length.number(SHORTEST..=LONGEST)?)))
                .collect::<Fallible<_>>()
                .map(Self::Given),
            None => node
                .choice("kind of lengths", &[("equal", false), ("natural", true)])
                .map(|is_natural| if is_natural { Self::Natural } else { Self::Equal }),
        };
        fields.read(LENGTHS.name, faults, read).unwrap_or_default()
    }

    /// For each state, where the shortest has 1; `None` if all are equal.
    pub fn of(&self, subject: &Subject) -> Fallible<Option<Vec<f64>>> {
        let lengths = match self {
            Self::Equal => return Ok(None),
            Self::Natural => rules_of(subject, "natural lengths")?.natural_lengths(subject.limits())?,
            Self::Given(given) => {
                let mut lengths = vec![1.0; subject.automaton.len()];
                for (letter, length) in given {
                    lengths[subject.find_state(&letter.text, &letter.span)?] = *length;
                }
                lengths
            }
        };
        let (shortest, longest) =
            lengths.iter().fold((f64::MAX, 0.0_f64), |(least, most), &own| (least.min(own), most.max(own)));
        Ok((longest > shortest * (1.0 + 1e-6)).then(|| lengths.iter().map(|length| length / shortest).collect()))
    }
}

/// The width in points of the shortest cell.
pub fn usual_unit(lengths: &Option<Vec<f64>>) -> f64 {
    if lengths.is_some() { SHORTEST_TILE * USUAL_SIDE } else { USUAL_SIDE }
}

/// `what` needs them.
pub fn rules_of(subject: &Subject, what: &str) -> Fallible<Substitution> {
    let hint = "it must read its own words from the left, with digits from 0 up";
    let refusal =
        || Diagnostic::new(format!("there can be no {what} here, since this automaton is not a substitution"), hint);
    subject.automaton.own_rules(subject.limits()).ok_or_else(refusal)
}

#[derive(Clone, Default)]
pub struct Start {
    word: Option<Word>,
    is_two_sided: bool,
}

/// The pairs of letters that stand next to each other in some σⁿ of the start letter.
fn neighbours(subject: &Subject, rules: &Substitution) -> Fallible<Vec<[StateId; 2]>> {
    let automaton = &subject.automaton;
    let sequence = Morphic::of_rules(automaton, rules, &Coding::new(automaton, Letters::States, false));
    let state = |letter: usize| rules.letters.iter().position(|own| own == sequence.letters[letter].text());
    let factors = Factors::of(&sequence, 2, subject.limits())?;
    Ok(factors.of_length(2).into_iter().filter_map(|pair| Some([state(pair[0])?, state(pair[1])?])).collect())
}

impl Start {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            word: fields.read(START.name, faults, Yaml::letters),
            is_two_sided: fields.flag(TWO_SIDED.name, faults).unwrap_or(false),
        }
    }

    pub fn is_given(&self) -> bool {
        self.word.is_some() || self.is_two_sided
    }

    /// By default the substitution's own start.
    pub fn word(&self, subject: &Subject, rules: &Substitution) -> Fallible<PointedWord> {
        let Some(word) = &self.word else {
            let none = || {
                Diagnostic::new("no two neighbours in this word grow to both sides", "give a seed, as in `start: b.a`")
            };
            return match self.is_two_sided {
                true => rules.usual_seed(neighbours(subject, rules)?.into_iter()).ok_or_else(none),
                false => Ok(PointedWord {
                    left: Vec::new(),
                    right: subject.machine.start_word().map_or(vec![rules.start], <[_]>::to_vec),
                }),
            };
        };
        let has_dotted_letter = subject.names.iter().any(|name| name.contains('.'));
        let (left, right) =
            word.text.split_once(|c| c == '·' || c == '.' && !has_dotted_letter).unwrap_or(("", &word.text));
        let [left, right] =
            [left, right].map(|side| Word { text: side.to_owned(), span: word.span.clone() }.split(&subject.names));
        let start = PointedWord { left: left?, right: right? };
        if start.right.is_empty() || self.is_two_sided && start.left.is_empty() {
            return Err(Diagnostic::new("this start lacks a side", "write a word such as ab, or a seed such as b.a")
                .at(&word.span));
        }
        if let Some(&last) = start.left.last()
            && !neighbours(subject, rules)?.contains(&[last, start.right[0]])
        {
            let message = "the two letters at this origin are never neighbours in the substitution's own word";
            subject.remark([
                Diagnostic::note(message, "`two-sided: true` without a `start` takes two that are").at(&word.span)
            ]);
        }
        Ok(start)
    }
}

/// With a dot at its origin, if it has two sides.
pub fn spelled(subject: &Subject, word: &PointedWord) -> Fallible<Label> {
    let side = |side: &[StateId]| subject.labels().states_word(side.iter().copied());
    if word.left.is_empty() {
        side(&word.right)
    } else {
        Ok(Label::join(&[side(&word.left)?, side(&word.right)?], ".", "."))
    }
}

/// Where the images of the letters of `preimage` under σ^power lie, from the origin out.
pub fn cutting(rules: &Substitution, preimage: &PointedWord, power: usize) -> Cutting {
    let lengths = rules.image_lengths(power);
    let side = |letters: Vec<StateId>, way: i64| {
        letters
            .into_iter()
            .scan(0_i64, |at, letter| {
                let (near, length) = (*at, i64::try_from(lengths[letter]).unwrap_or(i64::MAX));
                *at = near.saturating_add(way * length);
                Some((letter, near.min(*at)..near.max(*at)))
            })
            .collect::<Vec<_>>()
    };
    let mut blocks = side(preimage.left.iter().rev().copied().collect(), -1);
    blocks.reverse();
    blocks.into_iter().chain(side(preimage.right.clone(), 1)).collect()
}

/// A cutting of the level `depth` into images under a higher power.
pub fn too_deep(depth: usize) -> Diagnostic {
    Diagnostic::new(format!("this word is σ^{depth} of its start, so it is not cut by a higher power"), "raise `depth`")
}
