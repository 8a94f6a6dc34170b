//! Sets of symbols in fewer words, without loss: ranges of numbers, and `*` for all that a track of tuples can hold.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Automaton, Symbol};
use crate::spelling::split_list;

/// A shorter run of numbers is as short written out.
const SHORTEST_RANGE: usize = 3;

/// One item of an edge's label.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry<'a> {
    Symbol(&'a str),
    /// Several symbols that are read in a row.
    Word(&'a [Symbol]),
    /// What a transducer reads, and what it writes.
    Pair(&'a [Symbol], &'a [Symbol]),
    /// Several inputs, as their author wrote them.
    Typed(&'a str),
    /// All whole numbers from one to the other.
    Range(usize, usize),
    Tuple(Pattern<'a>),
}

/// The letter on each track; `None` is any.
pub type Pattern<'a> = Vec<Option<&'a str>>;

/// What the symbols of an automaton have in common, if all are tuples in the same brackets and of the same length.
pub struct Tracks {
    pub brackets: [char; 2],
    /// The number of letters that each track has.
    sizes: Vec<usize>,
    /// Whether every letter is one digit or Latin letter, so that a tuple can be written as a word.
    pub is_terse: bool,
}

fn tuple(symbol: &str) -> Option<([char; 2], Vec<&str>)> {
    let inside =
        |brackets @ [open, close]: [char; 2]| Some((brackets, symbol.strip_prefix(open)?.strip_suffix(close)?));
    let (brackets, inside) = inside(['[', ']']).or_else(|| inside(['(', ')']))?;
    let letters = split_list(inside);
    let is_letter = |letter: &&str| !letter.contains(['*', '[', ']', '(', ')', '$']);
    (letters.len() > 1 && letters.iter().all(is_letter)).then_some((brackets, letters))
}

impl Tracks {
    pub fn of(automaton: &Automaton) -> Option<Self> {
        let alphabet = automaton.alphabet();
        let tuples = alphabet.iter().filter(|symbol| !symbol.is_empty_word()).map(|symbol| tuple(symbol.text()));
        let tuples: Vec<([char; 2], Vec<&str>)> = tuples.collect::<Option<_>>()?;
        let (brackets, count) = tuples.first().map(|(brackets, letters)| (*brackets, letters.len()))?;
        // `[0,1]` and `[0, 1]` are two symbols, which must not come to look alike.
        let are_distinct = tuples.iter().collect::<BTreeSet<_>>().len() == tuples.len();
        if !are_distinct || tuples.iter().any(|(own, letters)| (*own, letters.len()) != (brackets, count)) {
            return None;
        }
        let size = |track: usize| {
            let declared =
                automaton.reading.tracks.get(track).into_iter().flat_map(|it| &it.digits).map(i64::to_string);
            declared.chain(tuples.iter().map(|(_, letters)| letters[track].to_owned())).collect::<BTreeSet<_>>().len()
        };
        let is_terse = |letter: &&str| matches!(letter.as_bytes(), [only] if only.is_ascii_alphanumeric());
        let is_terse = tuples.iter().all(|(_, letters)| letters.iter().all(is_terse));
        Some(Self { brackets, sizes: (0..count).map(size).collect(), is_terse })
    }

    /// Joins the patterns that differ only on one track and have all its letters there.
    fn merged<'a>(&self, patterns: Vec<Pattern<'a>>, track: usize) -> Vec<Pattern<'a>> {
        let widened = |pattern: &Pattern<'a>| {
            let mut wide = pattern.clone();
            wide[track] = None;
            wide
        };
        let mut counts: BTreeMap<Pattern, usize> = BTreeMap::new();
        patterns.iter().for_each(|pattern| *counts.entry(widened(pattern)).or_default() += 1);
        let mut written = BTreeSet::new();
        let merge = |pattern: Pattern<'a>| match widened(&pattern) {
            wide if counts[&wide] == self.sizes[track].max(2) => written.insert(wide.clone()).then_some(wide),
            _ => Some(pattern),
        };
        patterns.into_iter().filter_map(merge).collect()
    }

    /// Patterns that hold each tuple once. Every track gets a turn at being merged first.
    fn shortened<'a>(&self, tuples: Vec<Pattern<'a>>) -> Vec<Pattern<'a>> {
        let count = self.sizes.len();
        let starting_at =
            |first: usize| (first..first + count).fold(tuples.clone(), |it, track| self.merged(it, track % count));
        (0..count).map(starting_at).min_by_key(Vec::len).unwrap_or_default()
    }
}

/// The entries for a list of symbols; as few as can be if `is_short`.
pub fn entries<'a>(symbols: &[&'a Symbol], tracks: Option<&Tracks>, is_short: bool) -> Vec<Entry<'a>> {
    if let Some(tracks) = tracks {
        let pattern =
            |symbol: &&'a Symbol| tuple(symbol.text()).map(|(_, letters)| letters.into_iter().map(Some).collect());
        let tuples: Vec<Pattern> = symbols.iter().filter_map(pattern).collect();
        let tuples = if is_short { tracks.shortened(tuples) } else { tuples };
        let empty_word = symbols.iter().filter(|symbol| symbol.is_empty_word()).map(|it| Entry::Symbol(it.text()));
        return tuples.into_iter().map(Entry::Tuple).chain(empty_word).collect();
    }
    let follows = |a: &&Symbol, b: &&Symbol| a.digit().zip(b.digit()).is_some_and(|(a, b)| a.checked_add(1) == Some(b));
    let of_run = |run: &[&'a Symbol]| match run[0].digit().filter(|_| is_short && run.len() >= SHORTEST_RANGE) {
        Some(first) => vec![Entry::Range(first, first + (run.len() - 1))],
        None => run.iter().map(|symbol| Entry::Symbol(symbol.text())).collect(),
    };
    symbols.chunk_by(follows).flat_map(of_run).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_numbers_become_ranges() {
        let symbols = ["-2", "-1", "0", "1", "2", "4", "5", "07", "8", "9", "10", "a"].map(Symbol::new);
        let [minus_two, minus_one, four, five, seven, a] = ["-2", "-1", "4", "5", "07", "a"].map(Entry::Symbol);
        let expected = [minus_two, minus_one, Entry::Range(0, 2), four, five, seven, Entry::Range(8, 10), a];
        assert_eq!(entries(&symbols.each_ref(), None, true), expected);
    }

    #[test]
    fn patterns_hold_each_symbol_once_and_no_other() {
        let tracks = Tracks { brackets: ['[', ']'], sizes: vec![2, 3, 2], is_terse: true };
        let all: Vec<Symbol> =
            (0..12).map(|it| Symbol::new(&format!("[{},{},{}]", it / 6, it / 2 % 3, it % 2))).collect();
        for mask in 0..1_u32 << 12 {
            let chosen: Vec<&Symbol> = (0..12).filter(|bit| mask >> bit & 1 == 1).map(|bit| &all[bit]).collect();
            let entries = entries(&chosen, Some(&tracks), true);
            for symbol in &all {
                let (_, letters) = tuple(symbol.text()).unwrap();
                let holds = |entry: &&Entry| matches!(entry, Entry::Tuple(pattern) if pattern.iter().zip(&letters).all(|(it, own)| it.is_none_or(|it| it == *own)));
                assert_eq!(entries.iter().filter(holds).count(), usize::from(chosen.contains(&symbol)));
            }
            assert!(chosen.len() < 12 || entries == [Entry::Tuple(vec![None; 3])]);
        }
    }
}
