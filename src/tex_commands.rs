//! The commands that users' mathematics may hold. It is a list of what is allowed, since no list of what is
//! dangerous in TeX is ever complete. Each is known to ratex, and to LaTeX with amsmath and amssymb.

use ratex_font::{get_math_symbol, get_text_symbol};

/// Commands whose argument is text.
pub const TEXT: &str = "text textrm textit textbf textsf texttt textup textnormal emph mbox";

/// Commands that take arguments or set something other than one glyph.
const FUNCTIONS: &str = "frac tfrac dfrac binom tbinom dbinom choose sqrt overline underline overbrace underbrace \
    overset underset stackrel xrightarrow xleftarrow overrightarrow overleftarrow widehat widetilde \
    mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak mathnormal boldsymbol operatorname \
    mathord mathop mathbin mathrel mathopen mathclose mathpunct limits nolimits \
    left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm \
    displaystyle textstyle scriptstyle scriptscriptstyle phantom hphantom vphantom mathstrut quad qquad enspace \
    thinspace begin end hline boxed not neq ne notin colon dots cdots dotsc dotsb dotsm vdots iff implies impliedby \
    mod bmod pmod arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd hom inf ker lg lim liminf \
    limsup ln log max min Pr sec sin sinh sup tan tanh \
    varGamma varDelta varTheta varLambda varXi varPi varSigma varUpsilon varPhi varPsi varOmega";

/// Symbols of ratex that LaTeX lacks with those packages.
const UNAVAILABLE: &str = "degree gt imageof lparen lt oiiint oiint omicron origof rparen varvdots  nobreak \
    allowbreak space";

pub const ENVIRONMENTS: &str =
    "array matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix smallmatrix cases aligned gathered";

/// amsmath's matrices stop there.
pub const MOST_MATRIX_COLUMNS: usize = 10;

pub fn lists(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
}

/// `name` is without its backslash.
pub fn is_allowed(name: &str, in_text: bool) -> bool {
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return matches!(name, "," | ";" | ":" | "!" | " " | "{" | "}" | "_" | "%" | "&" | "#" | "$")
            || (!in_text && name == "|");
    }
    let command = format!("\\{name}");
    let is_known = match in_text {
        true => get_text_symbol(&command).is_some() || matches!(name, "dots" | "quad" | "qquad"),
        false => get_math_symbol(&command).is_some() || lists(FUNCTIONS, name),
    };
    (is_known || lists(TEXT, name)) && !lists(UNAVAILABLE, name)
}

/// Whether a text starts with a backslash and the whole name of an allowed command.
pub fn starts_with_command(text: &str) -> bool {
    let name = text.strip_prefix('\\').and_then(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
    name.is_some_and(|name| name.len() > 1 && is_allowed(name, false))
}

/// The character that a command such as `\sigma` stands for.
pub fn character_of(command: &str) -> Option<char> {
    match command {
        "\\colon" => Some(':'),
        "\\neq" | "\\ne" => Some('≠'),
        "\\notin" => Some('∉'),
        "\\dots" => Some('…'),
        "\\cdots" => Some('⋯'),
        "\\vdots" => Some('⋮'),
        _ => get_math_symbol(command).or_else(|| get_text_symbol(command))?.codepoint,
    }
}
