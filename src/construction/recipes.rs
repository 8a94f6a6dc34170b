//! How a construction is asked for. The spec's keys, the command's flags and Python's methods all follow from `RECIPES`.

use super::{Construction, Operation};
use crate::error::{Diagnostic, Fallible};
use crate::limits::Limits;
use crate::model::{Automaton, NumberSystem, expansion_of_one};
use crate::spelling::{read_digits, read_periodic, read_polynomial};
use crate::yaml::Type::{Count, List, Named, Text};
use crate::yaml::{Fields, Key, MACHINE, Yaml, key};

pub struct Recipe {
    /// The first names the construction, and holds what it is made from.
    pub keys: &'static [Key],
    pub operand: Operand,
    pub read: fn(Request) -> Fallible<Operation>,
}

/// What a construction is made from.
#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    One,
    List,
    /// Whatever can stand after `numeration`.
    Numeration,
    /// Its own definition, so it has no flag and no method.
    Text,
}

/// What was said of one construction.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    fields: Fields<'a>,
    /// The number of automata that it is made from.
    operands: usize,
    limits: &'a Limits,
}

impl Recipe {
    pub fn operation(&self, fields: Fields, operands: usize, limits: &Limits) -> Fallible<Operation> {
        (self.read)(Request { fields, operands, limits })
    }

    /// The option that its flag takes for a value, and its method for an argument.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only flags and methods have one"))]
    pub fn only_option(&self) -> Option<&'static Key> {
        if let ([_, only], Operand::One | Operand::Numeration) = (self.keys, self.operand) { Some(only) } else { None }
    }
}

impl Request<'_> {
    /// What `read` makes of the text under a key, where a list is its items with commas between them.
    fn text<T>(self, key: &str, read: impl Fn(&str) -> Fallible<T>) -> Fallible<T> {
        let missing = || Diagnostic::new(format!("this construction needs `{key}`"), "add it");
        let node = self.fields.get(key).ok_or_else(missing)?;
        let items = node.items().iter().map(|item| Ok(item.word()?.text)).collect::<Fallible<Vec<_>>>()?;
        read(&items.join(",")).map_err(|fault| fault.at(&node.span))
    }

    /// A number from 1, as an index.
    fn index(self, key: &str, what: &str, most: usize) -> Fallible<Option<usize>> {
        let index = |node: &Yaml| match node.count()? {
            number @ 1.. if number <= most => Ok(number - 1),
            _ => Err(node.expected(&format!("the number of a {what}"), &format!("{what}s count from 1"))),
        };
        self.fields.get(key).map(index).transpose()
    }
}

/// In the order in which the command applies them.
pub const RECIPES: &[Recipe] = &[
    Recipe {
        keys: &[key(
            "parry",
            Text,
            "The automaton of base β, from the expansion of 1, such as 2(1), or from the polynomial of β",
        )],
        operand: Operand::Text,
        read: |request| request.text("parry", |text| parry(text, request.limits)).map(Operation::Defined),
    },
    Recipe {
        keys: &[key("ostrowski", Text, "The words of an Ostrowski numeration, from partial quotients such as 1,(2,3)")],
        operand: Operand::Text,
        read: |request| {
            request
                .text("ostrowski", |text| Automaton::ostrowski(&read_periodic(text, false)?, request.limits))
                .map(Operation::Defined)
        },
    },
    Recipe {
        keys: &[key("base", Text, "A base such as 10, -2 or 3/2")],
        operand: Operand::Text,
        read: |request| {
            request.text("base", |text| NumberSystem::of_base(text)?.stand_in(request.limits)).map(Operation::Defined)
        },
    },
    Recipe {
        keys: &[
            key("power", MACHINE, "A substitution or a transducer, applied several times"),
            key("exponent", Count, "How many times; by default 2"),
        ],
        operand: Operand::One,
        read: |request| {
            Ok(Construction::Power { exponent: request.fields.get("exponent").map_or(Ok(2), Yaml::count)? }.into())
        },
    },
    Recipe {
        keys: &[key("compose", Named("factors"), "Substitutions or transducers; the last is applied first")],
        operand: Operand::List,
        read: |_| Ok(Construction::Compose.into()),
    },
    Recipe {
        keys: &[
            key("product", Named("factors"), "The product of two or more automata, which run in parallel"),
            key("project", Count, "The factor, from 1, whose output the product gives"),
        ],
        operand: Operand::List,
        read: |request| {
            Ok(Construction::Product { project: request.index("project", "factor", request.operands)? }.into())
        },
    },
    Recipe {
        keys: &[key("adder", MACHINE, "The acceptor of x + y = z in a numeration")],
        operand: Operand::Numeration,
        read: |_| Ok(Construction::Adder.into()),
    },
    Recipe {
        keys: &[
            key("normalizer", MACHINE, "The acceptor of a word on some digits beside the valid word of its value"),
            key("digits", List(&Text), "The digits that it reads, such as 0..2"),
        ],
        operand: Operand::Numeration,
        read: |request| request.text("digits", |text| read_digits(text, request.limits)).map(Operation::Normalizer),
    },
    Recipe {
        keys: &[
            key("tracks", MACHINE, "The same relation with its tracks reordered, made equal or added to"),
            key("old", List(&Text), "A name for each of its tracks; two with one name are equal"),
            key("new", List(&Text), "The names of the tracks that it is to have"),
        ],
        operand: Operand::One,
        read: read_tracks,
    },
    Recipe {
        keys: &[key("union", Named("factors"), "The valid words that one of the automata accepts")],
        operand: Operand::List,
        read: |_| Ok(Construction::Union.into()),
    },
    Recipe {
        keys: &[key("intersection", Named("factors"), "The valid words that all of the automata accept")],
        operand: Operand::List,
        read: |_| Ok(Construction::Intersection.into()),
    },
    Recipe {
        keys: &[key("difference", Named("factors"), "The valid words that the first automaton accepts, and no other")],
        operand: Operand::List,
        read: |_| Ok(Construction::Difference.into()),
    },
    Recipe {
        keys: &[
            key("exists", MACHINE, "The projection that removes one track, as by an existential quantifier"),
            key("track", Count, "That track, from 1"),
        ],
        operand: Operand::One,
        read: read_exists,
    },
    Recipe {
        keys: &[key("complement", MACHINE, "The valid words that it does not accept")],
        operand: Operand::One,
        read: |_| Ok(Construction::Complement.into()),
    },
    Recipe {
        keys: &[key("mirror", MACHINE, "Transitions reversed, initial and final states swapped")],
        operand: Operand::One,
        read: |_| Ok(Construction::Mirror.into()),
    },
    Recipe {
        keys: &[key("determinize", MACHINE, "A deterministic acceptor of the same language")],
        operand: Operand::One,
        read: |_| Ok(Construction::Determinize.into()),
    },
    Recipe {
        keys: &[key(
            "reverse",
            MACHINE,
            "The deterministic automaton with the same outputs that reads words from the other end",
        )],
        operand: Operand::One,
        read: |_| Ok(Construction::Reverse.into()),
    },
    Recipe {
        keys: &[key("minimize", MACHINE, "The smallest automaton with the same outputs")],
        operand: Operand::One,
        read: |_| Ok(Construction::Minimize.into()),
    },
    Recipe {
        keys: &[key("trim", MACHINE, "Without the states that no accepted word passes")],
        operand: Operand::One,
        read: |_| Ok(Construction::Trim.into()),
    },
    Recipe {
        keys: &[key("complete", MACHINE, "With a dead state for all missing transitions")],
        operand: Operand::One,
        read: |_| Ok(Construction::Complete.into()),
    },
    Recipe {
        keys: &[key("prefixes", MACHINE, "Each edge labelled with its prefix")],
        operand: Operand::One,
        read: |_| Ok(Construction::Prefixes.into()),
    },
    Recipe {
        keys: &[key("prefix-suffix", MACHINE, "Each edge labelled with its prefix, letter and suffix")],
        operand: Operand::One,
        read: |_| Ok(Construction::PrefixSuffix.into()),
    },
];

fn parry(text: &str, limits: &Limits) -> Fallible<Automaton> {
    let expansion = match text.contains(['x', 'X', 'β']) || text.contains("beta") {
        true => expansion_of_one(&read_polynomial(text, limits)?, limits)?,
        false => read_periodic(text, true)?,
    };
    Automaton::parry(&expansion, limits)
}

fn read_tracks(request: Request) -> Fallible<Operation> {
    let names =
        |text: &str| Ok(text.split([',', ' ']).filter(|name| !name.is_empty()).map(str::to_owned).collect::<Vec<_>>());
    let old = request.text("old", names)?;
    request.text("new", |new| Operation::tracks(&old, &names(new)?))
}

fn read_exists(request: Request) -> Fallible<Operation> {
    let missing = || Diagnostic::new("`exists` needs the track to take away", "add `track: 2`, counted from 1");
    Ok(Construction::Exists { track: request.index("track", "track", usize::MAX)?.ok_or_else(missing)? }.into())
}
