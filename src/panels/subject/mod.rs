//! The automaton that a panel shows, under the names that the panel gives its states.

mod colors;
pub mod details;
mod labels;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::Size;

use crate::error::{Diagnostic, Fallible};
use crate::limits::{Limit, Limits};
use crate::machine::{Machine, StateNames};
use crate::model::{Automaton, Coding, Morphic, Outputs, Sequence, StateId, Term};
use crate::source::Span;
use crate::style::{Color, Look, Style};
use crate::typeset::{Label, Macros, Typesetter};
use crate::yaml::Word;
use colors::{Colors, fills};
use labels::Labels;

/// What stands between the ends in the name of an edge.
const EDGE_SIGNS: [&str; 3] = ["->", "→", "--"];

/// What all figures of a spec are built with.
pub struct Tools<'a> {
    pub macros: Macros,
    pub typesetter: &'a Typesetter,
    pub limits: &'a Limits,
    /// The points of all panels so far.
    pub points: AtomicUsize,
}

impl Tools<'_> {
    /// Refuses so many more points, before they are made.
    pub fn check_points(&self, more: usize) -> Fallible<()> {
        self.limits.check(Limit::Points, self.points.load(Ordering::Relaxed).saturating_add(more), "this drawing")
    }
}

/// What a panel says of the names in it.
#[derive(Clone, Default)]
pub struct Naming {
    pub names: Option<StateNames>,
    /// The substitution's.
    pub symbol: Option<Word>,
}

impl Naming {
    /// The automaton under these names. Tuples say where a product's states come from, so they are kept where the
    /// automaton `stands_alone`; formulas and sets are easier to read with letters.
    fn apply(&self, original: &Automaton, stands_alone: bool) -> Fallible<Automaton> {
        let writable = original.states.iter().all(|state| state.name.is_writable());
        let tuples =
            writable && stands_alone && original.states.iter().all(|state| state.name.is_tuple_of_plain_names());
        if let Some(renamed) = self.names.and_then(|names| names.applied_to(original)) {
            return Ok(renamed);
        }
        match self.names {
            None if !tuples => Ok(original.with_plain_names()),
            Some(_) | None if writable => Ok(original.clone()),
            Some(_) | None => {
                Err(Diagnostic::new("these states' names are too long to write out", "use `names: letters`"))
            }
        }
    }
}

pub struct SubjectRequest<'a> {
    pub machine: &'a Machine,
    pub naming: &'a Naming,
    /// Whether the automaton is drawn with nothing shown beside it.
    pub stands_alone: bool,
    /// Where the panel names the machine.
    pub span: &'a Span,
    pub room: Size,
    pub look: Look,
}

pub struct Subject<'a> {
    pub automaton: Automaton,
    /// As it was given, with its file's positions.
    pub machine: &'a Machine,
    pub tools: &'a Tools<'a>,
    pub style: &'a Arc<Style>,
    /// Its share of the figure's greatest size.
    pub room: Size,
    span: Span,
    /// The substitution's name in formulas.
    pub sigma: String,
    pub names: Vec<String>,
    /// Each state by its name under either naming.
    ids: BTreeMap<String, StateId>,
    fills: Vec<Option<Color>>,
    known_labels: RefCell<BTreeMap<String, Label>>,
    sequence: OnceCell<Fallible<Sequence>>,
    naming: &'a Naming,
    /// How its panel's style departs from the figure's.
    look: Look,
    /// What the views have had to assume or leave out.
    pub remarks: Rc<RefCell<Vec<Diagnostic>>>,
}

impl<'a> Subject<'a> {
    pub fn new(request: &SubjectRequest<'a>, tools: &'a Tools<'a>, style: &'a Arc<Style>) -> Fallible<Self> {
        let SubjectRequest { machine, naming, stands_alone, span, room, look } = *request;
        let automaton = naming.apply(&machine.automaton, stands_alone)?;
        let (original, names) = (&machine.automaton, automaton.names());
        let writable = original.states.iter().all(|state| state.name.is_writable());
        let others = [original.with_plain_names().names(), if writable { original.names() } else { Vec::new() }];
        let ids = others.into_iter().chain([names.clone()]).flat_map(|names| names.into_iter().zip(0..)).collect();
        let sigma = match &naming.symbol {
            Some(word) => tools.macros.name(&word.text).map_err(|fault| fault.at(&word.span))?.tex,
            None => "\\sigma".to_owned(),
        };
        let sigma = if sigma.contains(['^', '\'']) { format!("{{{sigma}}}") } else { sigma.trim_end().to_owned() };
        let (fills, known_labels) = (fills(&automaton, style), RefCell::default());

        Ok(Self {
            automaton,
            machine,
            tools,
            style,
            room,
            span: span.clone(),
            sigma,
            names,
            ids,
            fills,
            known_labels,
            sequence: OnceCell::new(),
            naming,
            look,
            remarks: Rc::default(),
        })
    }

    pub fn labels(&self) -> Labels<'_> {
        Labels { subject: self }
    }

    pub fn colors(&self) -> Colors<'_> {
        Colors { subject: self }
    }

    /// Another automaton in the same panel.
    pub fn with_machine<'b>(&'b self, machine: &'b Machine) -> Fallible<Subject<'b>> {
        let request = SubjectRequest {
            machine,
            naming: self.naming,
            stands_alone: false,
            span: &self.span,
            room: self.room,
            look: self.look,
        };
        Ok(Subject { remarks: self.remarks.clone(), ..Subject::new(&request, self.tools, self.style)? })
    }

    /// The same for some of its own states, which keep their colours.
    pub fn with_fewer_states<'b>(&'b self, machine: &'b Machine) -> Fallible<Subject<'b>> {
        let part = self.with_machine(machine)?;
        let fill = |name: &String| self.fills[*self.ids.get(name)?];
        Ok(Subject { fills: machine.automaton.names().iter().map(fill).collect(), ..part })
    }

    /// It also says what was assumed.
    pub fn sequence(&self) -> Fallible<Sequence> {
        let make = || Sequence::of(&self.automaton, self.limits()).inspect(|sequence| self.remark(sequence.remarks()));
        self.sequence.get_or_init(make).clone()
    }

    /// The factors of its sequence come from this.
    pub fn factor_source(&self) -> Fallible<Morphic> {
        Morphic::for_factors(&self.automaton, self.sequence(), self.limits())
    }

    /// The state whose own label and colour a term has.
    pub fn state_shown_by(&self, term: &Term, coding: &Coding) -> Option<StateId> {
        term.state.filter(|_| coding.shows_states && coding.own(term.state).is_some())
    }

    pub fn remark(&self, remarks: impl IntoIterator<Item = Diagnostic>) {
        self.remarks.borrow_mut().extend(remarks.into_iter().map(|remark| remark.at(&self.span)));
    }

    /// Whether its transitions are the rules of the substitution whose fixed point it reads.
    pub fn is_substitution(&self) -> bool {
        self.automaton.own_rules(self.limits()).is_some()
    }

    pub fn limits(&self) -> &Limits {
        self.tools.limits
    }

    pub fn has_outputs(&self) -> bool {
        self.automaton.outputs == Outputs::Given
    }

    /// Each entry of a table or list is itself a word, so fewer are allowed than the letters of one word.
    pub fn check_entries(&self, count: usize) -> Fallible<()> {
        self.limits().check(Limit::Entries, count, "this table or list")
    }

    pub fn find_state(&self, name: &str, span: &Span) -> Fallible<StateId> {
        let unknown = || Diagnostic::unknown("state", name, self.names.iter().map(String::as_str)).at(span);
        self.ids.get(name).copied().ok_or_else(unknown)
    }

    /// The ends of the edge named `a -> b`.
    pub fn find_edge(&self, word: &Word) -> Fallible<(StateId, StateId)> {
        let text = word.text.as_str();
        let arrows = EDGE_SIGNS.into_iter().flat_map(|arrow| text.match_indices(arrow));
        let mut fault = Diagnostic::new(format!("`{text}` does not name an edge"), "name an edge as `a -> b`");
        for (at, arrow) in arrows {
            let end = |name: &str| self.find_state(name.trim(), &word.span);
            fault = match end(&text[..at]).and_then(|from| Ok((from, end(&text[at + arrow.len()..])?))) {
                Ok((from, to)) if self.machine.has_edge(from, to) => return Ok(self.machine.as_drawn(from, to)),
                Ok(_) => Diagnostic::new(format!("there is no edge `{text}`"), "check its direction"),
                Err(unknown) => unknown,
            };
        }
        Err(fault.at(&word.span))
    }
}
