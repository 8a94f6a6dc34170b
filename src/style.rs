//! Themes, and what a spec can change in them.

use std::collections::BTreeMap;

use crate::error::{Diagnostic, Fallible};

/// Points in a centimetre.
pub(crate) const CM: f64 = 28.452_756;

/// Figures are laid out for type of this size, and scaled as a whole to any other.
pub(crate) const BASE_FONT_SIZE: f64 = 10.0;

/// A set of defaults for sizes and colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theme {
    /// Black on white, at 10 pt.
    #[default]
    Paper,
    /// Large type, heavier lines, and a colour for each letter or output.
    Slides,
    /// As `Slides`, on a dark ground.
    Dark,
}

impl Theme {
    pub(crate) fn named(name: &str) -> Fallible<Self> {
        let known = Self::NAMES.iter().find(|(own, _)| *own == name).map(|&(_, theme)| theme);
        known.ok_or_else(|| Diagnostic::unknown("theme", name, Self::NAMES.map(|(own, _)| own)))
    }

    pub(crate) const NAMES: [(&str, Self); 3] =
        [("paper", Self::Paper), ("slides", Self::Slides), ("dark", Self::Dark)];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Color(pub [u8; 3]);

impl Color {
    pub const BLACK: Self = Self::from_hex(0x000000);
    pub const WHITE: Self = Self::from_hex(0xffffff);

    const fn from_hex(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        Self([red, green, blue])
    }

    pub fn channels(self) -> [u8; 3] {
        self.0
    }

    pub fn hex(self) -> String {
        self.0.iter().map(|channel| format!("{channel:02X}")).collect()
    }

    /// `share` of this colour and the rest of `other`.
    pub fn mix(self, share: f64, other: Self) -> Self {
        Self([0, 1, 2].map(|i| (f64::from(self.0[i]) * share + f64::from(other.0[i]) * (1.0 - share)).round() as u8))
    }

    pub fn is_dark(self) -> bool {
        let [red, green, blue] = self.0.map(f64::from);
        /// Below this luma (ITU-R BT.601), white text has more contrast than black.
        const MIDDLE_GREY: f64 = 118.0;
        0.299 * red + 0.587 * green + 0.114 * blue < MIDDLE_GREY
    }

    pub fn is_grey(self) -> bool {
        self.0 == [self.0[0]; 3]
    }
}

/// The seven colours of Okabe and Ito, which stay apart under the common kinds of colour blindness, and four of Paul Tol's.
/// Each of the rest is the farthest in CIELAB from all before it, as a tint on both grounds.
const PALETTE: [u32; 18] = [
    0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0xf0e442, 0x0072b2, 0xd55e00, 0xbbbbbb, 0x999933, 0x332288, 0x882255,
    0x55dd55, 0x333322, 0xdd1122, 0xdd55dd, 0x1166ee, 0x227711, 0x882211,
];
/// From cold to warm, through colours of the palette that stand out as thin lines on each ground.
const GRADIENT_ON_LIGHT: [u32; 6] = [0x332288, 0x0072b2, 0x009e73, 0xe69f00, 0xd55e00, 0x882255];
const GRADIENT_ON_DARK: [u32; 6] = [0x56b4e9, 0x44bb99, 0xf0e442, 0xe69f00, 0xd55e00, 0xcc79a7];

/// The series of a plot take the colours of the palette in the order in which they show best as thin lines.
const SERIES_ON_LIGHT: [u32; 8] = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x332288, 0x56b4e9, 0x882255];
const SERIES_ON_DARK: [u32; 8] = [0x56b4e9, 0xe69f00, 0x44bb99, 0xcc79a7, 0xf0e442, 0xd55e00, 0xbbbbbb, 0x55dd55];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StartMark {
    /// The paper's ⇑.
    Double,
    Arrow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Circle,
    Box,
}

/// How a symbol with several tracks is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tuples {
    /// `[0,1,1]`
    Row,
    Column,
    /// A column in small type, without brackets.
    Stack,
    /// `011`
    Digits,
}

impl Tuples {
    pub const NAMES: [(&str, Self); 4] =
        [("row", Self::Row), ("column", Self::Column), ("stack", Self::Stack), ("digits", Self::Digits)];
}

/// How the symbols on edges are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Notation {
    pub tuples: Tuples,
    /// With `*` and ranges.
    pub short_sets: bool,
    /// Long words on several lines, and lists in narrower blocks.
    pub wrap: bool,
    /// Long lists in a key below the automaton.
    pub key: bool,
}

impl Notation {
    pub const PLAIN: Self = Self { tuples: Tuples::Row, short_sets: false, wrap: false, key: false };
}

/// The parts of a notation that the author has chosen; layout chooses the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NotationOptions {
    pub tuples: Option<Tuples>,
    pub short_sets: Option<bool>,
    pub wrap: Option<bool>,
    pub key: Option<bool>,
    /// Between an input and an output.
    pub separator: Option<char>,
}

impl NotationOptions {
    pub fn or(self, other: Self) -> Self {
        Self {
            tuples: self.tuples.or(other.tuples),
            short_sets: self.short_sets.or(other.short_sets),
            wrap: self.wrap.or(other.wrap),
            key: self.key.or(other.key),
            separator: self.separator.or(other.separator),
        }
    }

    pub fn over(self, other: Notation) -> Notation {
        Notation {
            tuples: self.tuples.unwrap_or(other.tuples),
            short_sets: self.short_sets.unwrap_or(other.short_sets),
            wrap: self.wrap.unwrap_or(other.wrap),
            key: self.key.unwrap_or(other.key),
        }
    }
}

/// What a spec says about style. Lengths are in points, at the figure's own type size.
#[derive(Clone, Debug, Default)]
pub(crate) struct StyleOptions {
    pub theme: Option<Theme>,
    pub font_size: Option<f64>,
    pub state_size: Option<f64>,
    pub spacing: Option<f64>,
    pub arrow_size: Option<f64>,
    pub max_width: Option<f64>,
    pub max_height: Option<f64>,
    pub label_size: Option<f64>,
    pub notation: NotationOptions,
    pub line_width: Option<f64>,
    pub labels_beside: Option<bool>,
    pub labels_sloped: Option<bool>,
    pub start_mark: Option<StartMark>,
    pub exit_arrows: Option<bool>,
    /// The inner `None` is `auto`, here and for `shape`.
    pub rings: Option<Option<bool>>,
    pub shape: Option<Option<Shape>>,
    pub color: Option<Color>,
    pub text_color: Option<Color>,
    pub fill: Option<Color>,
    pub background: Option<Color>,
    pub highlight_color: Option<Color>,
    pub failure_color: Option<Color>,
    pub colored: Option<bool>,
    pub palette: Option<Vec<Color>>,
    pub colors: BTreeMap<String, Color>,
}

/// The sizes of a theme. The type and the page are in true points, and the rest in points at `BASE_FONT_SIZE`.
struct ThemeSizes {
    font_size: f64,
    state_size: f64,
    /// Between two neighbouring states.
    gap: f64,
    arrow_size: f64,
    line_width: f64,
    page_width: f64,
    page_height: f64,
}

/// TikZ's thin line, and the text block of a 10 pt `article`.
const PAPER: ThemeSizes = ThemeSizes {
    font_size: 10.0,
    state_size: CM,
    gap: CM,
    arrow_size: 5.6,
    line_width: 0.4,
    page_width: 345.0,
    page_height: 550.0,
};
/// Lines that survive a projector, on a slide of 16 by 9.
const SLIDES: ThemeSizes = ThemeSizes {
    font_size: 14.0,
    state_size: 0.9 * CM,
    gap: 1.1 * CM,
    arrow_size: 6.0,
    line_width: 0.75,
    page_width: 600.0,
    page_height: 337.5,
};

/// The share of a palette colour in a fill, with the ground for the rest, so that the text on it stays readable.
const TINT_ON_LIGHT: f64 = 0.55;
const TINT_ON_DARK: f64 = 0.6;
/// In points, beyond the lines: for antialiasing, and where the ground shows as a box on the page.
const BARE_MARGIN: f64 = 1.2;
const GROUND_MARGIN: f64 = 6.0;

/// A style with everything decided. Lengths are in points at `BASE_FONT_SIZE`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub theme: Theme,
    /// The type size over `BASE_FONT_SIZE`.
    pub scale: f64,
    pub state_size: f64,
    pub spacing: f64,
    pub arrow_size: f64,
    pub max_width: f64,
    pub max_height: f64,
    /// The size of a panel's type over that of its figure, and that of the type on its edges over the panel's.
    pub text_scale: f64,
    pub label_scale: f64,
    pub notation: NotationOptions,
    pub line_width: f64,
    /// Whether the author chose it. If not, a curve suits it to its steps.
    pub has_line_width: bool,
    pub labels_beside: bool,
    pub labels_sloped: bool,
    pub start_mark: StartMark,
    /// Whether an arrow out marks a final state, and not a ring.
    pub exit_arrows: bool,
    pub rings: Option<bool>,
    pub shape: Option<Shape>,
    pub color: Color,
    pub text_color: Color,
    pub fill: Option<Color>,
    pub background: Color,
    pub highlight_color: Color,
    pub failure_color: Color,
    pub colored: bool,
    pub palette: Vec<Color>,
    /// The same at full strength, for lines.
    pub inks: Vec<Color>,
    /// The colours that a curve passes through.
    pub gradient: Vec<Color>,
    pub series_colors: Vec<Color>,
    pub colors: BTreeMap<String, Color>,
}

impl Style {
    /// Each setting comes from the first layer that has it, or else from the theme.
    pub fn resolve(layers: &[&StyleOptions]) -> Self {
        fn first<T>(layers: &[&StyleOptions], setting: impl Fn(&StyleOptions) -> Option<T>) -> Option<T> {
            layers.iter().find_map(|layer| setting(layer))
        }
        let theme = first(layers, |it| it.theme).unwrap_or_default();
        let usual = if theme == Theme::Paper { PAPER } else { SLIDES };
        let scale = first(layers, |it| it.font_size).unwrap_or(usual.font_size) / BASE_FONT_SIZE;
        let length = |setting: fn(&StyleOptions) -> Option<f64>| first(layers, setting).map(|points| points / scale);
        let ground = if theme == Theme::Dark { Color::from_hex(0x1b1d23) } else { Color::WHITE };
        let background = first(layers, |it| it.background).unwrap_or(ground);
        let by_ground = |light: u32, dark: u32| Color::from_hex(if background.is_dark() { dark } else { light });
        let color = first(layers, |it| it.color).unwrap_or(by_ground(0x000000, 0xf2f2f2));
        let tinted = |hex: u32| {
            Color::from_hex(hex).mix(if background.is_dark() { TINT_ON_DARK } else { TINT_ON_LIGHT }, background)
        };
        let palette_or = |usual: &[Color]| first(layers, |it| it.palette.clone()).unwrap_or_else(|| usual.to_vec());
        let state_size = length(|it| it.state_size).unwrap_or(usual.state_size);
        Self {
            theme,
            scale,
            state_size,
            spacing: length(|it| it.spacing).unwrap_or(state_size + usual.gap),
            arrow_size: length(|it| it.arrow_size).unwrap_or(usual.arrow_size),
            max_width: length(|it| it.max_width).unwrap_or(usual.page_width / scale),
            max_height: length(|it| it.max_height).unwrap_or(usual.page_height / scale),
            text_scale: 1.0,
            label_scale: length(|it| it.label_size).map_or(1.0, |size| size / BASE_FONT_SIZE),
            notation: layers.iter().fold(NotationOptions::default(), |upper, layer| upper.or(layer.notation)),
            line_width: length(|it| it.line_width).unwrap_or(usual.line_width),
            has_line_width: length(|it| it.line_width).is_some(),
            labels_sloped: first(layers, |layer| layer.labels_sloped).unwrap_or(false),
            labels_beside: first(layers, |it| it.labels_beside).unwrap_or(false),
            start_mark: first(layers, |it| it.start_mark).unwrap_or(match theme {
                Theme::Paper => StartMark::Double,
                _ => StartMark::Arrow,
            }),
            exit_arrows: first(layers, |it| it.exit_arrows).unwrap_or(false),
            rings: first(layers, |it| it.rings).flatten(),
            shape: first(layers, |it| it.shape).flatten(),
            color,
            text_color: first(layers, |it| it.text_color).unwrap_or(color),
            fill: first(layers, |it| it.fill),
            background,
            highlight_color: first(layers, |it| it.highlight_color).unwrap_or(by_ground(0x0059b3, 0xffd640)),
            failure_color: first(layers, |it| it.failure_color).unwrap_or(by_ground(0xd03c00, 0xff6e5e)),
            colored: first(layers, |it| it.colored.or(it.palette.as_ref().map(|_| true)).or(it.fill.map(|_| false)))
                .unwrap_or(theme != Theme::Paper),
            palette: palette_or(&PALETTE.map(tinted)),
            inks: palette_or(&PALETTE.map(Color::from_hex)),
            gradient: palette_or(
                &if background.is_dark() { GRADIENT_ON_DARK } else { GRADIENT_ON_LIGHT }.map(Color::from_hex),
            ),
            series_colors: palette_or(
                &if background.is_dark() { SERIES_ON_DARK } else { SERIES_ON_LIGHT }.map(Color::from_hex),
            ),
            colors: layers.iter().rev().flat_map(|layer| layer.colors.clone()).collect(),
        }
    }

    /// A panel's own style over its figure's `layers`. All panels are scaled together, so its `font-size` changes the size of
    /// its texts, and that of its states and their spacing unless it sets those.
    pub fn of_panel(own: &StyleOptions, layers: &[&StyleOptions]) -> Self {
        let style = Self::resolve(&[&[&StyleOptions { font_size: None, ..own.clone() }], layers].concat());
        let text_scale = own.font_size.map_or(1.0, |size| size / BASE_FONT_SIZE / style.scale);
        let state_size = if own.state_size.is_some() { style.state_size } else { style.state_size * text_scale };
        let spacing = if own.spacing.is_some() || own.font_size.is_none() {
            style.spacing
        } else {
            state_size + (style.spacing - style.state_size) * text_scale
        };
        let label_scale = if own.label_size.is_some() { style.label_scale / text_scale } else { style.label_scale };
        Self { text_scale, state_size, spacing, label_scale, ..style }
    }

    /// Room for half the heaviest line and for antialiasing, and more where the ground shows as a box on the page.
    pub fn margin(&self) -> f64 {
        2.0 * self.line_width + if self.background == Color::WHITE { BARE_MARGIN } else { GROUND_MARGIN }
    }

    /// The colour of text that has not been given one, on this fill.
    pub fn text_on(&self, fill: Color) -> Option<Color> {
        (fill.is_dark() == self.text_color.is_dark() && fill.is_dark() != self.background.is_dark())
            .then_some(if fill.is_dark() { Color::WHITE } else { Color::BLACK })
    }
}

/// How one state, edge or cell departs from its figure's style.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Look {
    pub color: Option<Color>,
    pub text_color: Option<Color>,
    pub fill: Option<Color>,
    pub line_width: Option<f64>,
    pub dashed: bool,
    /// Whether its line has round ends and corners. A line of no length is then a dot.
    pub is_round: bool,
}

impl Look {
    /// With the colours and line of `other` where it has none.
    pub fn or(self, other: Self) -> Self {
        Self {
            color: self.color.or(other.color),
            text_color: self.text_color.or(other.text_color),
            line_width: self.line_width.or(other.line_width),
            ..self
        }
    }
}
