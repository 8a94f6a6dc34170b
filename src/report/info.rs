//! The facts about an automaton.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::value::{Value, record};
use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::model::pisot::Spectrum;
use crate::model::{
    Automaton, Direction, Factors, Growth, Language, Letters, Morphic, NumberSystem, Outputs, Regex, Sequence,
    Substitution, Symbol, algebra, kernel, spell,
};

pub const MOST_TERMS: u16 = 1000;
/// The last and the longest iterate that is written out.
const DEEPEST_WORD: usize = 5;
const LONGEST_WORD: usize = 100;
/// Well within what an `f64` holds.
const GROWTH_DECIMALS: usize = 10;
/// How far to look for a greedy expansion that is not the word.
const SEARCHED_NUMBERS: usize = 10_000;
const SEARCHED_DIGITS: usize = 250_000;
/// The longest factors whose extension graphs are tried. The work grows with the cube of this.
const LONGEST_DENDRIC: usize = 100;

/// All that `substfig info` says of an automaton, which is also how it prints. What does not apply, or would exceed a
/// limit, is `None`, and [`notes`](Self::notes) says why.
///
/// ```
/// let info = "a->ab, b->a".parse::<substfig::Automaton>()?.info(5)?;
/// assert_eq!(info.pisot, Some(true));
/// assert_eq!(info.complexity, Some(vec![1, 2, 3, 4, 5]));
/// # Ok::<(), substfig::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Info {
    /// The letters, which are the states.
    pub alphabet: Vec<String>,
    /// The initial states.
    pub start: Vec<String>,
    /// The end of a number at which it starts to read.
    pub reads: Direction,
    /// The name of the numeration that it reads, if it names one.
    pub numeration: Option<String>,
    /// The image of each letter.
    pub images: Option<Vec<Vec<String>>>,
    /// The output of each letter.
    pub output: Option<Vec<String>>,
    /// σⁿ of the start letter, up to n = 5 and 100 letters.
    pub words: Option<Vec<Vec<String>>>,
    /// Whether all images have one length.
    pub uniform: Option<bool>,
    /// Whether some power of the incidence matrix is positive.
    pub primitive: bool,
    /// Whether it has the form σ₀ of Laros's *Numeration-automatic sequences*.
    pub sigma0: Option<bool>,
    /// Whether it meets the condition of Theorem 9.0.3 in that paper.
    pub full_condition: Option<bool>,
    /// The tuple or set that each letter stands for, in a construction.
    pub structure: Option<Vec<String>>,
    /// The incidence matrix: column j counts the letters of σ(letter j).
    pub matrix: Option<Vec<Vec<usize>>>,
    /// How often each letter occurs in σ⁰, σ¹, … of the start letter.
    pub letter_counts: Option<Vec<Vec<BigUint>>>,
    /// Its coefficients, from the highest power down.
    pub characteristic_polynomial: Option<Vec<BigInt>>,
    /// The exponential growth rate of U, to ten decimals.
    pub growth_rate: Option<f64>,
    /// U₀, U₁, …: the number of accepted words of each length.
    pub basis: Option<Vec<BigUint>>,
    /// The fewest c with Uₙ = c₁Uₙ₋₁ + c₂Uₙ₋₂ + ….
    pub recurrence: Option<Vec<BigInt>>,
    /// Whether it is primitive, and its largest eigenvalue is a Pisot number.
    pub pisot: Option<bool>,
    /// Why, or why not.
    pub pisot_explanation: Option<String>,
    /// Whether the determinant is 1 or −1.
    pub unimodular: Option<bool>,
    /// Whether the characteristic polynomial is irreducible.
    pub irreducible: Option<bool>,
    /// A regular expression for its language.
    pub regex: Option<String>,
    /// The first words that it accepts.
    pub language: Option<Vec<String>>,
    /// The states that 0, 1, 2, … reach; twice as many as the other sequences have terms.
    pub fixed_point: Option<Vec<String>>,
    /// The same with its outputs applied.
    pub coded: Option<Vec<String>>,
    /// Where each letter stands in `fixed_point`.
    pub positions: Option<BTreeMap<String, Vec<usize>>>,
    /// Whether the n-th word has the value n for every n.
    pub numeration_automatic: Option<bool>,
    /// The least n for which it has not.
    pub witness: Option<BigUint>,
    /// Why it is numeration-automatic, or why not.
    pub explanation: Option<String>,
    /// The first n whose greedy expansion is not its word.
    pub greedy_differs: Option<usize>,
    /// The last n that was tried for that.
    pub greedy_searched: Option<usize>,
    /// p(0), p(1), …: the number of factors of each length.
    pub complexity: Option<Vec<usize>>,
    /// Whether the extension graph of every factor that was tried is a tree.
    pub dendric: Option<bool>,
    /// The length of the longest factors that were tried for that.
    pub dendric_searched: Option<usize>,
    /// The first factor whose extension graph is not a tree.
    pub dendric_witness: Option<Vec<String>>,
    /// The number of sequences in the kernel.
    pub kernel_size: Option<usize>,
    /// Why facts are missing, and how to read the others.
    pub notes: Vec<String>,
    /// What was assumed about the way in which it reads numbers.
    pub warnings: Vec<Diagnostic>,
    pub(super) terms: usize,
    pub(super) numeration_title: Option<String>,
    /// An `f64` would not print as it was rounded.
    pub(super) growth_digits: Option<String>,
    pub(super) has_rules: bool,
}

/// An acceptor in a numeration with other words is a set of numbers, and its arrows say nothing of those.
fn arrows_as_rules(automaton: &Automaton, limits: &Limits) -> Fallible<Substitution> {
    let rules = Substitution::of(automaton)?;
    match automaton.reading.system().filter(|_| automaton.outputs == Outputs::Acceptance) {
        Some(system) if automaton.own_rules(limits).is_none() => Err(Diagnostic::new(
            format!("this is not a substitution, but a set of numbers in {}", system.title()),
            "to count its own words, give --numeration none",
        )),
        Some(_) | None => Ok(rules),
    }
}

impl Info {
    pub(crate) fn of(original: &Automaton, terms: usize, limits: &Limits) -> Self {
        let (automaton, mut info) = (&original.with_plain_names(), Self { terms, ..Self::default() });
        info.add_rules(automaton, limits);
        let is_renamed = original.states.iter().all(|state| !state.name.is_plain() && state.name.is_writable());
        info.structure = is_renamed.then(|| original.names());
        info.add_algebra(automaton, limits);
        info.add_spectrum(automaton, limits);
        info.add_language(automaton, limits);
        let sequence = Sequence::of(automaton, limits);
        info.warnings.extend(sequence.iter().flat_map(Sequence::remarks));
        if let Some(mut own) = info.attempt(sequence.clone()) {
            info.add_terms(&mut own);
            info.add_numeration(&mut own, limits);
        }
        info.add_factors(automaton, sequence, limits);
        info
    }

    /// The result, or a note on why there is none.
    fn attempt<T>(&mut self, result: Fallible<T>) -> Option<T> {
        let note = result.as_ref().err().map(|fault| format!("{}; {}", fault.message, fault.hint));
        self.notes.extend(note.filter(|note| !self.notes.contains(note)));
        result.ok()
    }

    fn add_rules(&mut self, automaton: &Automaton, limits: &Limits) {
        let (names, system) = (automaton.names(), automaton.reading.system());
        let named = |word: &Vec<usize>| -> Vec<String> { word.iter().map(|&letter| names[letter].clone()).collect() };
        (self.alphabet, self.start, self.reads) =
            (names.clone(), named(&automaton.initial), automaton.reading.direction);
        (self.numeration, self.numeration_title) = (system.map(ToString::to_string), system.map(NumberSystem::title));
        self.output = (automaton.outputs == Outputs::Given)
            .then(|| (0..names.len()).map(|state| automaton.value(state)).collect());
        self.primitive = algebra::is_primitive(automaton);
        let Some(rules) = self.attempt(arrows_as_rules(automaton, limits)) else { return };
        if automaton.own_rules(limits).is_none() {
            let note = "the rules and iterates only list the arrows; the automaton's sequence is not their fixed point";
            self.notes.push(note.to_owned());
        }
        self.images = Some(rules.images.iter().map(named).collect());
        let words = (0..=DEEPEST_WORD).rev().find_map(|depth| rules.words(depth, limits).ok());
        self.words = words.map(|words| words.iter().take_while(|word| word.len() <= LONGEST_WORD).map(named).collect());
        self.uniform = Some(rules.is_uniform());
        (self.sigma0, self.full_condition) = (Some(rules.has_sigma0_form()), Some(rules.meets_full_condition()));
    }

    fn add_algebra(&mut self, automaton: &Automaton, limits: &Limits) {
        self.matrix = self.attempt(algebra::incidence_matrix(automaton, limits));
        self.letter_counts =
            self.matrix.is_some().then(|| algebra::letter_counts(automaton).take(self.terms).collect());
        self.characteristic_polynomial = self.attempt(algebra::characteristic_polynomial(automaton, limits));
        let Some(counted) = self.attempt(automaton.counted(limits)) else { return };
        self.growth_digits = self.attempt(Growth::of(&counted, limits).and_then(|rate| rate.shown(GROWTH_DECIMALS)));
        self.growth_rate = self.growth_digits.as_ref().and_then(|digits| digits.parse().ok());
        self.basis = self.attempt(Language::new(&counted, limits).and_then(|mut words| words.basis(self.terms)));
        if self.basis.is_some() {
            self.recurrence = self.attempt(algebra::recurrence(&counted, limits));
        }
    }

    fn add_spectrum(&mut self, automaton: &Automaton, limits: &Limits) {
        let Ok(rules) = arrows_as_rules(automaton, limits) else { return };
        let Some(spectrum) = self.attempt(Spectrum::of(&rules, limits)) else { return };
        (self.pisot, self.pisot_explanation) = (Some(spectrum.is_pisot), Some(spectrum.reason()));
        (self.unimodular, self.irreducible) = (Some(spectrum.is_unimodular), Some(spectrum.is_irreducible));
    }

    fn add_language(&mut self, automaton: &Automaton, limits: &Limits) {
        self.regex = self.attempt(Regex::of(automaton, limits)).map(|regex| regex.to_string());
        let words = Language::new(automaton, limits).and_then(|mut language| {
            let empty = if language.ignores_leading_zeros() { "0" } else { Symbol::EMPTY };
            let spelled = |word: &Vec<Symbol>| match word.is_empty() {
                true => empty.to_owned(),
                false => spell(&word.iter().map(Symbol::text).collect::<Vec<_>>()),
            };
            Ok(language.first_words(self.terms, usize::MAX)?.iter().map(spelled).collect())
        });
        self.language = self.attempt(words);
    }

    fn add_terms(&mut self, sequence: &mut Sequence) {
        let [states, outputs] = [Letters::States, Letters::Outputs].map(|letters| {
            let terms = self.attempt(sequence.terms(2 * self.terms, letters))?;
            Some(terms.into_iter().map(|term| term.letter).collect::<Vec<_>>())
        });
        let is_coded = sequence.automaton.outputs == Outputs::Given || !sequence.coding(Letters::Outputs).shows_states;
        self.positions = states.clone().map(|states| {
            let mut lists: BTreeMap<String, Vec<usize>> = BTreeMap::new();
            states.into_iter().enumerate().for_each(|(position, state)| lists.entry(state).or_default().push(position));
            lists
        });
        (self.fixed_point, self.coded, self.has_rules) =
            (states, outputs.filter(|_| is_coded), sequence.rules().is_some());
    }

    fn add_numeration(&mut self, sequence: &mut Sequence, limits: &Limits) {
        const NO_WITNESS: &str =
            "each letter before the last place of an image grows as the start letter does, so word n has the value n";
        let affordable = limits.check(Limit::AutomatismStates, sequence.automaton.len(), "the automaton");
        let verdict = sequence.numeration.check_has_digits().and(affordable).and_then(|()| sequence.witness());
        if let Some(witness) = self.attempt(verdict) {
            self.numeration_automatic = Some(witness.is_none());
            self.explanation = Some(witness.as_ref().map_or(NO_WITNESS, |witness| &witness.explanation).to_owned());
            self.witness = witness.map(|witness| witness.number);
        }
        if !sequence.numeration.is_by_rank()
            && let Some(search) =
                self.attempt(sequence.numeration.search_greedy_difference(SEARCHED_NUMBERS, SEARCHED_DIGITS))
        {
            (self.greedy_differs, self.greedy_searched) = (search.first_difference, Some(search.last_tried));
        }
    }

    fn add_factors(&mut self, automaton: &Automaton, sequence: Fallible<Sequence>, limits: &Limits) {
        let has_sequence = sequence.is_ok();
        if sequence.as_ref().is_ok_and(|own| own.numeration.is_by_rank() && !own.is_in_numeration()) {
            self.notes.push("its sequence is the one that its accepted words give, shortest first".to_owned());
        }
        let Some(morphic) = self.attempt(Morphic::for_factors(automaton, sequence, limits)) else { return };
        self.complexity =
            self.attempt(Factors::of(&morphic, self.terms - 1, limits)).map(|factors| factors.complexity());
        let searched = self.terms.min(LONGEST_DENDRIC);
        if let Some(factors) = self.complexity.as_ref().and_then(|_| Factors::of(&morphic, searched + 2, limits).ok()) {
            self.dendric_witness = factors.first_not_dendric().map(|word| morphic.texts(word));
            (self.dendric, self.dendric_searched) = (Some(self.dendric_witness.is_none()), Some(searched));
        }
        self.kernel_size = has_sequence.then(|| kernel(&morphic, limits).ok()).flatten().map(|kernel| kernel.len());
    }

    pub(crate) fn into_value(self) -> Value {
        record! {
            "alphabet": self.alphabet,
            "start": self.start.join(", "),
            "reads": self.reads.name(),
            "numeration": self.numeration,
            "images": self.images,
            "output": self.output,
            "words": self.words,
            "uniform": self.uniform,
            "primitive": self.primitive,
            "sigma0": self.sigma0,
            "full_condition": self.full_condition,
            "structure": self.structure,
            "matrix": self.matrix,
            "letter_counts": self.letter_counts,
            "characteristic_polynomial": self.characteristic_polynomial,
            "growth_rate": self.growth_rate,
            "basis": self.basis,
            "recurrence": self.recurrence,
            "pisot": self.pisot,
            "pisot_explanation": self.pisot_explanation,
            "unimodular": self.unimodular,
            "irreducible": self.irreducible,
            "regex": self.regex,
            "language": self.language,
            "fixed_point": self.fixed_point,
            "coded": self.coded,
            "positions": self.positions,
            "numeration_automatic": self.numeration_automatic,
            "witness": self.witness,
            "explanation": self.explanation,
            "greedy_differs": self.greedy_differs.map(BigInt::from),
            "greedy_searched": self.greedy_searched.map(BigInt::from),
            "complexity": self.complexity,
            "dendric": self.dendric,
            "dendric_searched": self.dendric_searched,
            "dendric_witness": self.dendric_witness,
            "kernel_size": self.kernel_size,
            "notes": self.notes,
        }
    }
}
