//! Numerations that are defined in files, as Walnut has them: `msd_NAME.txt` accepts the valid words, and
//! `msd_NAME_less_than.txt` can give them another order.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::walnut;
use crate::error::{Diagnostic, Fallible, Faults};
use crate::input;
use crate::limits::Limits;
use crate::model::{Automaton, CustomSystem, Direction, NumberSystem, Reading, order, padding};
use crate::source::Span;
use crate::world::World;

const FOLDER: &str = "Custom Bases";
const ORDER: &str = "_less_than";
const ADDER: &str = "_addition";

/// Looks for numerations on behalf of some files.
pub struct CustomBases<'a> {
    users: Vec<PathBuf>,
    world: &'a dyn World,
    pub limits: &'a Limits,
    found: RefCell<BTreeMap<String, NumberSystem>>,
    /// Every path that would have counted, whether or not it exists.
    tried: RefCell<BTreeSet<PathBuf>>,
}

/// A Walnut file of a numeration, as an acceptor that reads from the left.
struct Part {
    acceptor: Automaton,
    file: Span,
}

/// Walnut's own places first: its libraries lie beside `Custom Bases`, or two folders further down in a session.
fn folders_near(file: &Path) -> Vec<PathBuf> {
    let folder = file.parent().unwrap_or(Path::new(""));
    let whole = std::path::absolute(file).unwrap_or_default();
    let is_in_session = whole.ancestors().nth(3).is_some_and(|folder| folder.ends_with("Session"));
    let roots = [Some(""), Some(".."), is_in_session.then_some("../../..")].into_iter().flatten();
    roots.map(|root| folder.join(root).join(FOLDER)).chain([folder.to_owned()]).collect()
}

/// The end and the name in `msd_NAME.txt`.
fn split_name(path: &Path) -> (Option<Direction>, String) {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let split =
        |(prefix, end): (&str, Direction)| Some((Some(end), stem.strip_prefix(prefix)?.strip_prefix('_')?.to_owned()));
    Direction::NAMES.into_iter().find_map(split).unwrap_or_else(|| (None, stem.to_string()))
}

impl<'a> CustomBases<'a> {
    pub fn near(users: impl IntoIterator<Item = PathBuf>, world: &'a dyn World, limits: &'a Limits) -> Self {
        Self { users: users.into_iter().collect(), world, limits, found: RefCell::default(), tried: RefCell::default() }
    }

    pub fn into_paths(self) -> BTreeSet<PathBuf> {
        self.tried.into_inner()
    }

    /// A file comes before a built-in numeration of the same name.
    pub fn system(&self, name: &str, direction: Direction) -> NumberSystem {
        if let Some(known) = self.found.borrow().get(name) {
            return known.clone();
        }
        let usual = NumberSystem::from_name(name);
        let folders: Vec<PathBuf> = self.users.iter().flat_map(|user| folders_near(user)).collect();
        // Beside a file, `msd_2.txt` is likelier to be another automaton in base 2 than a new base 2.
        let defines = |path: &PathBuf| {
            !usual.is_built_in()
                || path.parent().is_some_and(|folder| folder.ends_with(FOLDER))
                || input::read_file(self.world, path, self.limits)
                    .is_ok_and(|file| walnut::starts_with_set(file.text()))
        };
        let first =
            |suffix: &str| folders.iter().find_map(|folder| self.find(folder, name, suffix, direction).filter(defines));
        let system = match first("") {
            Some(path) => self.of_file(&path).unwrap_or_else(|fault| custom(name, Err(fault), None)),
            None if usual.is_built_in() => usual,
            None => first(ADDER).map_or(usual, |path| {
                self.of_adder(name, &path).unwrap_or_else(|fault| custom(name, Err(fault), None))
            }),
        };
        self.found.borrow_mut().insert(name.to_owned(), system.clone());
        system
    }

    /// The file for this end, or else that for the other.
    fn find(&self, folder: &Path, name: &str, suffix: &str, direction: Direction) -> Option<PathBuf> {
        let paths =
            [direction, direction.opposite()].map(|end| folder.join(format!("{}_{name}{suffix}.txt", end.name())));
        self.tried.borrow_mut().extend(paths.clone());
        let is_user =
            |path: &PathBuf| self.users.iter().any(|user| self.world.canonical(user) == self.world.canonical(path));
        paths.into_iter().find(|path| self.world.is_file(path) && !is_user(path))
    }

    fn read(&self, path: &Path, tracks: usize) -> Fallible<Part> {
        let file = input::read_file(self.world, path, self.limits)?;
        let mut acceptor =
            walnut::read(&file, true, &|name, _| NumberSystem::from_name(name), self.limits, &mut Faults::default())
                .map_err(|fault| fault.at(&file.slice(0..0)))?;
        if acceptor.reading.tracks.len() != tracks || acceptor.is_transducer() {
            let message = format!(
                "this file of a numeration is not an acceptor, or has {} tracks and not {tracks}",
                acceptor.reading.tracks.len()
            );
            return Err(Diagnostic::new(message, "the words have one track, the order two and the adder three")
                .at(&file.slice(0..0)));
        }
        acceptor.reading.direction = split_name(path).0.unwrap_or(acceptor.reading.direction);
        Ok(Part { acceptor: if acceptor.reading.is_from_right() { acceptor.mirror() } else { acceptor }, file })
    }

    /// The numeration whose valid words a Walnut file accepts.
    pub fn of_file(&self, path: &Path) -> Fallible<NumberSystem> {
        self.tried.borrow_mut().insert(path.to_owned());
        let (end, name) = split_name(path);
        let part = self.read(path, 1)?;
        let system = self.checked(&name, &part, path)?;
        match (end, system.numerals(self.limits)?) {
            (None, Some(words)) => NumberSystem::of_automaton(&name, &words, self.limits),
            _ => Ok(system),
        }
    }

    /// Without a file of valid words, Walnut takes all words on the adder's digits.
    fn of_adder(&self, name: &str, path: &Path) -> Fallible<NumberSystem> {
        let Part { acceptor, file } = self.read(path, 3)?;
        let digits = acceptor.reading.tracks[0].digits.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let all = Span::of_text(file.file(), &format!("{{{digits}}}\n0 1\n* -> 0"));
        let acceptor =
            walnut::read(&all, true, &|name, _| NumberSystem::from_name(name), self.limits, &mut Faults::default())?;
        self.checked(name, &Part { acceptor, file }, path)
    }

    /// Refuses words whose n-th need not be the word of n.
    fn checked(&self, name: &str, Part { acceptor, file }: &Part, path: &Path) -> Fallible<NumberSystem> {
        let (limits, usual) = (self.limits, NumberSystem::from_name(name));
        let refusal = |reason: &str, file: &Span| {
            let message = format!("the numeration `{name}` cannot be followed: {reason}");
            let hint =
                "n must be its n-th word, by length and then by digits from 0 up; the automaton can still be drawn";
            Diagnostic::new(message, hint).at(&file.slice(0..0))
        };
        let digits = acceptor.reading.tracks[0].digits.clone();
        if digits.first().is_some_and(|&digit| digit < 0) {
            return Err(refusal("it has negative digits", file));
        }
        let mut words = acceptor.with_any_leading_zeros(limits)?;
        words.reading = Reading::certain(Direction::MostSignificantFirst);
        let usual_words = padding::valid_words(&usual, Direction::MostSignificantFirst, limits);
        let is_usual = usual_words.is_some_and(|own| own.has_same_words(&words));
        let is_alternating = is_usual && usual.alternating().is_some();
        let folder = path.parent().unwrap_or(Path::new(""));
        if let Some(path) = self.find(folder, name, ORDER, Direction::MostSignificantFirst) {
            let less_than = self.read(&path, 2)?;
            if !order::is_lexicographic(&less_than.acceptor.determinize(limits)?, &words, is_alternating, limits)? {
                return Err(refusal("it has an order of its own", &less_than.file));
            }
        }
        if !is_usual && name.starts_with("neg_") {
            return Err(refusal("its name says that it has negative weights", file));
        }
        if !order::has_endless_numbers(&words, limits)? {
            return Err(refusal("it has only finitely many numbers", file));
        }
        Ok(if is_usual { usual } else { custom(name, Ok(words), Some(digits)) })
    }
}

fn custom(name: &str, words: Fallible<Automaton>, digits: Option<BTreeSet<i64>>) -> NumberSystem {
    NumberSystem::Custom(Arc::new(CustomSystem { name: name.to_owned(), words, digits, is_walnuts: true }))
}
