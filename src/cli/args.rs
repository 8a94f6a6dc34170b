//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, CommandFactory, Parser, Subcommand, value_parser};

use super::constructions::Constructions;
use crate::disk;
use crate::export::{Format, Resolution};
use crate::limits::{Limit, Limits, Usual};
use crate::model::Direction;
use crate::report::MOST_TERMS;
use crate::session::{PictureOptions, USUAL_FORMATS};
use crate::style::Theme;

pub const USUAL_SPEC: &str = "figures.yaml";
const SOURCE_HELP: &str =
    "Rules such as \"a->ab,b->a\", a definition such as \"{parry: 11}\", a file, SPEC:NAME, or - for standard input";

/// Draws substitutions, their automata, trees, words, fractals and tilings for papers and talks.
#[derive(Parser)]
#[command(
    name = "substfig",
    version,
    after_help = "To start, run `substfig init` and then `substfig edit`, or `substfig build` for the files alone."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print errors only
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Draw all figures of a spec
    Build(Build),
    /// Open the figures of a spec in the browser, and rearrange them by hand
    Edit(Edit),
    /// Draw one figure
    Draw(Draw),
    /// Print the matrix, the numeration system, the regular expression and more
    Info {
        #[command(flatten)]
        source: Source,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// How many terms of each sequence to give
        #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u16).range(1..=i64::from(MOST_TERMS)))]
        terms: u16,
    },
    /// Print the word, the letter and the expansions of numbers
    Expand {
        #[command(flatten)]
        source: Source,
        /// Numbers such as 41 or 10^100, or ranges such as 0..12
        #[arg(value_name = "N", required_unless_present = "word")]
        numbers: Vec<String>,
        /// A word of digits whose value to give; put spaces or commas between digits above 9
        #[arg(long)]
        word: Vec<String>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Fix a figure's layout: print its coordinates, or write them into its spec
    Pins {
        #[command(flatten)]
        source: Source,
        /// First move a state to this place, in centimetres; only what that touches is routed again
        #[arg(long = "move", value_name = "STATE=X,Y", value_parser = super::pins::read_move, allow_hyphen_values = true)]
        moves: Vec<(String, [f64; 2])>,
        /// First bend an edge, such as "a -> b", by DEGREES to the left
        #[arg(long = "bend", value_name = "EDGE=DEGREES", value_parser = super::pins::read_bend, allow_hyphen_values = true)]
        bends: Vec<(String, f64)>,
        /// Write the layout into the spec
        #[arg(long)]
        write: bool,
    },
    /// Write a spec to start from; nothing is overwritten
    Init {
        /// The folder to write to
        #[arg(default_value = ".")]
        folder: PathBuf,
        /// Also write a small article and a latexmkrc
        #[arg(long)]
        paper: bool,
        /// A folder whose files replace the built-in templates
        #[arg(long, value_name = "DIR")]
        templates: Option<PathBuf>,
    },
    /// Write the built-in templates, to be changed and used with --templates
    Templates {
        /// The folder to write to
        folder: PathBuf,
    },
    /// List the built-in tilings, or print one as a spec to change
    Tilings { name: Option<String> },
    /// List the limits on size, and the flags that raise them
    Limits,
    /// Print the JSON Schema of a spec
    Schema,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Build {
    /// The spec, or any file that `draw` reads
    #[arg(default_value = USUAL_SPEC)]
    pub spec: PathBuf,
    #[command(flatten)]
    pub files: Files,
    /// Build only this figure; can be repeated
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    #[command(flatten)]
    pub picture: PictureArgs,
    /// Build again whenever the spec or a file that it names changes
    #[arg(long, conflicts_with = "check")]
    pub watch: bool,
    /// Write nothing; name the stale files and exit with 1 if there are any
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Edit {
    /// The spec; or rules or another tool's file, to start a spec from [default: figures.yaml]
    pub spec: Option<String>,
    /// The port to listen on, at 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Only print the address
    #[arg(long)]
    pub no_open: bool,
    #[command(flatten)]
    pub files: Files,
}

/// Where the files of a spec go, and which they are.
#[derive(Args)]
pub struct Files {
    /// The folder to write to [default: out/<the spec's stem>]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// The formats to write
    #[arg(
        short,
        long = "format",
        alias = "formats",
        value_name = "FORMAT",
        value_delimiter = ',', value_parser = formats(),
        default_value = USUAL_FORMATS
    )]
    pub formats: Vec<Format>,
    /// Overwrite files that substfig did not write
    #[arg(long)]
    pub force: bool,
    /// A folder whose files replace the built-in templates
    #[arg(long, value_name = "DIR")]
    pub templates: Option<PathBuf>,
}

#[derive(Args)]
pub struct Draw {
    #[command(flatten)]
    pub source: Source,
    /// Draw the computation tree to this depth
    #[arg(long, value_name = "DEPTH")]
    pub tree: Option<usize>,
    /// Draw the curve of an L-system at this depth
    #[arg(long, value_name = "DEPTH", conflicts_with = "tree")]
    pub curve: Option<usize>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The format [default: by the file's extension]
    #[arg(short, long, value_parser = formats())]
    pub format: Option<Format>,
    #[command(flatten)]
    pub picture: PictureArgs,
    /// Overwrite a .tex, .dot or .txt file that substfig did not write
    #[arg(long)]
    pub force: bool,
}

/// An automaton, and what is done to it.
#[derive(Args)]
pub struct Source {
    #[arg(help = SOURCE_HELP)]
    pub source: String,
    /// Start in this state; can be repeated
    #[arg(long, value_name = "STATE")]
    pub initial: Vec<String>,
    /// Make this state final, and no other; can be repeated, or be `all`
    #[arg(long = "final", value_name = "STATE")]
    pub finals: Vec<String>,
    /// Which digit the automaton reads first: the most or the least significant
    #[arg(long, value_name = "END", value_parser = named(Direction::NAMES))]
    pub reads: Option<Direction>,
    /// The numeration of each track: a name such as fib, a file with its valid words, rules, or none
    #[arg(long, value_name = "NAME")]
    pub numeration: Option<String>,
    /// Read a Walnut file's outputs 0 and 1 as acceptance
    #[arg(long)]
    pub acceptor: bool,
    /// Keep the positions in a JFLAP or DOT file
    #[arg(long)]
    pub positions: bool,
    #[command(flatten)]
    pub constructions: Constructions,
}

#[derive(Args)]
pub struct PictureArgs {
    /// Replaces the spec's theme
    #[arg(long, value_parser = named(Theme::NAMES))]
    pub theme: Option<Theme>,
    /// The resolution of a PNG [default: 300]
    #[arg(long, value_name = "N", conflicts_with = "size", value_parser = value_parser!(u32).range(1..))]
    pub dpi: Option<u32>,
    /// The exact canvas of a PNG, such as 1920x1080
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<Resolution>,
    /// Leave the background out
    #[arg(long)]
    pub transparent: bool,
}

impl Files {
    pub fn options(&self, spec: PathBuf) -> disk::Build {
        disk::Build {
            spec,
            output: self.output.clone(),
            formats: self.formats.clone(),
            only: Vec::new(),
            picture: PictureOptions::new(None, None, None, false),
            check: false,
            force: self.force,
            templates: self.templates.clone(),
        }
    }
}

impl Build {
    pub fn options(&self) -> disk::Build {
        let (only, picture, check) = (self.only.clone(), self.picture.options(), self.check);
        disk::Build { only, picture, check, ..self.files.options(self.spec.clone()) }
    }
}

impl PictureArgs {
    pub fn options(&self) -> PictureOptions {
        PictureOptions::new(self.theme, self.dpi, self.size, self.transparent)
    }
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let value = |format: &Format| {
        let names = format.exporter().names;
        PossibleValue::new(names[0]).aliases(&names[1..])
    };
    PossibleValuesParser::new(Format::ALL.iter().map(value))
        .try_map(|name| Format::from_name(&name).ok_or("no such format"))
}

fn named<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let choice =
        move |name: String| choices.into_iter().find(|(own, _)| *own == name).map(|(_, it)| it).ok_or("no such choice");
    PossibleValuesParser::new(choices.map(|(name, _)| name)).try_map(choice)
}

fn size(text: &str) -> Result<Resolution, &'static str> {
    let side = |text: &str| text.trim().parse::<u32>().ok().filter(|&side| side > 0);
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height)));
    sides
        .map(|(width, height)| Resolution::Size(width, height))
        .ok_or("write a width and a height in pixels, as in 1920x1080")
}

/// What `substfig limits` and `substfig help limits` print.
pub fn limits_topic() -> String {
    let line = |limit: &Limit| {
        let bound = limit.bound();
        let usual = match bound.usual {
            Usual::Fixed(value) => value.to_string(),
            Usual::Times(factor, leader) => format!("{factor} times --{}", leader.bound().flag),
        };
        format!("  --{} <N>\n          The most {} [default: {usual}]\n", bound.flag, bound.unit)
    };
    let lines: String = Limit::ALL.iter().map(line).collect();
    format!("Input that exceeds a limit is refused. Every command takes these flags:\n\n{lines}")
}

/// The whole command line, with a flag for each limit. Those would fill the help, so they have a topic of their own.
pub fn command() -> clap::Command {
    let flag = |limit: &Limit| {
        let name = limit.bound().flag;
        Arg::new(name).long(name).value_name("N").value_parser(value_parser!(usize)).hide(true).global(true)
    };
    Cli::command().args(Limit::ALL.iter().map(flag)).mut_subcommand("limits", |topic| topic.long_about(limits_topic()))
}

pub fn limits(matches: &ArgMatches) -> Limits {
    let given = Limit::ALL.iter().filter_map(|&limit| Some((limit, *matches.get_one(limit.bound().flag)?)));
    given.fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
}
