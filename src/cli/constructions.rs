//! A flag for each construction that starts from an automaton, made from its recipe.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::construction::{Operand, RECIPES, Recipe};
use crate::source::Span;
use crate::yaml::{Key, Type, Value, Word, Yaml};

const HEADING: &str = "Constructions, applied in this order";

/// One that the command line asks for.
pub struct Asked {
    pub recipe: &'static Recipe,
    /// The SOURCEs that it takes after the automaton so far.
    pub others: Vec<String>,
    options: Vec<(&'static str, String)>,
}

pub struct Constructions(pub Vec<Asked>);

fn recipes() -> impl Iterator<Item = &'static Recipe> {
    RECIPES.iter().filter(|recipe| recipe.operand != Operand::Text)
}

/// The flag that holds an option: its own, or that of its construction.
fn flag_of(recipe: &Recipe, option: &Key) -> &'static str {
    if recipe.only_option().is_some() { recipe.keys[0].name } else { option.name }
}

impl Asked {
    /// As a spec would have them.
    pub fn options(&self) -> Yaml {
        let entry = |(name, text): &(&str, String)| {
            let flag = if self.recipe.only_option().is_some() { self.recipe.keys[0].name } else { name };
            let span = Span::of_text(&format!("--{flag}"), text);
            (Word { text: (*name).to_owned(), span: span.clone() }, Yaml::scalar(Word { text: text.clone(), span }))
        };
        Yaml { value: Value::Map(self.options.iter().map(entry).collect()), span: Span::of_text("flags", "") }
    }
}

fn with_value(flag: Arg, option: &Key) -> Arg {
    match option.value {
        Type::Count => flag
            .value_name("N")
            .value_parser(clap::builder::TypedValueParser::map(value_parser!(u32).range(1..), |count| {
                count.to_string()
            })),
        _ => flag.value_name("LIST").allow_hyphen_values(true),
    }
}

impl Args for Constructions {
    fn augment_args(command: Command) -> Command {
        let flag = |key: &Key| Arg::new(key.name).long(key.name).help(key.help).help_heading(HEADING);
        recipes().fold(command, |command, recipe| {
            let own = &recipe.keys[0];
            let main = match (recipe.only_option(), recipe.operand) {
                (Some(option), _) => {
                    return command.arg(
                        with_value(flag(own), option).help(format!("{}; the value is the {}", own.help, option.name)),
                    );
                }
                (None, Operand::List) => flag(own)
                    .value_name("SOURCE")
                    .action(ArgAction::Append)
                    .help(format!("{}; can be repeated", own.help)),
                (None, _) => flag(own).action(ArgAction::SetTrue),
            };
            command
                .arg(main)
                .args(recipe.keys[1..].iter().map(|option| with_value(flag(option), option).requires(own.name)))
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Constructions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_given = |recipe: &&Recipe| {
            matches.value_source(recipe.keys[0].name) == Some(clap::parser::ValueSource::CommandLine)
        };
        let asked = |recipe: &'static Recipe| {
            let others = (recipe.operand == Operand::List).then(|| matches.get_many::<String>(recipe.keys[0].name));
            let option = |key: &Key| Some((key.name, matches.get_one::<String>(flag_of(recipe, key))?.clone()));
            let options = recipe.keys[1..].iter().filter_map(option).collect();
            Asked { recipe, others: others.flatten().into_iter().flatten().cloned().collect(), options }
        };
        Ok(Self(recipes().filter(is_given).map(asked).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}
