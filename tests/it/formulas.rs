//! Generated mathematics: whatever is accepted must compile in pdflatex, in a picture and in a caption.

use fastrand::Rng;
use substfig::{Format, Spec};

use crate::common::*;

/// Each `@` is filled with more. Many of these are wrong on purpose, or wrong in most places.
const FORMS: &str = r"@@ @@ @@@ {@} {@} {@} @^@ @_@ @^{@}_{@} @' \frac@@ \dfrac{@}{@} \binom@@ {@\choose@} \sqrt@ \sqrt[@]@
    \overline@ \underline@ \overbrace{@}^@ \underbrace@ \overset@@ \underset{@}{@} \stackrel@@ \xrightarrow@ \xleftarrow[@]{@}
    \overrightarrow@ \widehat@ \widetilde{@} \hat@ \bar{@} \vec@ \dot@ \ddot{@} \mathring@ \mathrm@ \mathit{@} \mathbf@ \mathsf{@}
    \mathtt@ \mathcal@ \mathbb{@} \mathfrak@ \mathnormal{@} \boldsymbol@ \boldsymbol{@} \operatorname@ \operatorname*{@}_@ \mathop@
    \mathop{@}\limits_@ \mathbin@ \mathrel{@} \mathopen@ \left(@\right) \left.@\middle|@\right\} \left@\right@ \big@ \Biggl@ \phantom@
    \vphantom{@} \hphantom{@} \boxed@ \boxed{@} \not@ \mod@ \pmod@ \text@ \text{@} \textbf{@} \emph{@} \mbox{@}
    \begin{matrix}@&@\\@\end{matrix} \begin{pmatrix}@\\@&@\end{pmatrix} \begin{cases}@&@\\@\end{cases} \begin{aligned}@&@\\@\end{aligned}
    \begin{gathered}@\\@\end{gathered} \begin{smallmatrix}@&@\\@\end{smallmatrix} \begin{array}{r|c}@&@\\\hline@\end{array}
    \begin{array}{@}@\end{array} \begin{vmatrix}@&&&&&&&&&&@\end{vmatrix}";
const ATOMS: &str = r"x x c l A A R k 1 2 + - = < > * ( ) [ ] | / , . ; : ! ? ' ` ~ & \\ \\[2pt] \, \; \! \{ \} \| \_ \& \% \# \$ \alpha \Gamma
    \varGamma \sum \int \lim \log \limits \nolimits \ldots \dots \cdots \vdots \dotsc \colon \to \longrightarrow \mapsto \neq \notin \iff
    \implies \bmod \quad \enspace \thinspace \displaystyle \scriptstyle \mathstrut \hline \choose \middle| \langle \rvert \prime \infty é σ ℕ ² ′";

fn formula(random: &mut Rng, depth: usize) -> String {
    let choices: Vec<&str> = if depth == 0 || random.u8(..4) == 0 { ATOMS } else { FORMS }.split_whitespace().collect();
    let mut parts = choices[random.usize(..choices.len())].split('@');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        text += &format!(" {} {part}", formula(random, depth - 1));
    }
    text.replace("{ ", "{").replace(" }", "}")
}

fn figure(formula: &str) -> String {
    format!("{{text: '${0}$', caption: '${0}$'}}", formula.replace('\'', "''"))
}

fn is_accepted(formula: &str) -> bool {
    let spec: Spec = format!("figures: {{f: {}}}", figure(formula)).parse().unwrap();
    spec.figure("f").unwrap().render(Format::Json).is_ok()
}

/// The formulas that pdflatex has anything against, each with its first complaint.
fn complaints(formulas: &[String]) -> Vec<String> {
    let figures: String =
        formulas.iter().enumerate().map(|(index, it)| format!("  f{index}: {}\n", figure(it))).collect();
    let folder = Folder::with_spec(format!("figures:\n{figures}"));
    folder.build(&["-f", "tikz", "-q"]);
    let page = |index: usize| format!("\\typeout{{FORMULA {index}}}\\substfigure{{f{index}}}\\clearpage\n");
    let body: String = (0..formulas.len()).map(page).collect();
    let preamble = r"\documentclass{article}\usepackage{out/spec/substfig}\tracinglostchars=2";
    folder.write("main.tex", format!("{preamble}\\begin{{document}}\\listoffigures\n{body}\\end{{document}}"));
    let output = folder.command("pdflatex", &["-interaction=nonstopmode", "-draftmode", "main.tex"]).output().unwrap();
    let log = String::from_utf8_lossy(&output.stdout).into_owned();
    let complaint = |(part, formula): (&str, &String)| {
        let is_bad = |line: &&str| {
            line.starts_with('!') || line.contains("Missing character") || line.contains("invalid in math mode")
        };
        Some(format!("{formula}   {}", part.lines().find(is_bad)?))
    };
    let found: Vec<String> = log.split("FORMULA ").skip(1).zip(formulas).filter_map(complaint).collect();
    assert!(!found.is_empty() || output.status.success(), "{log}");
    found
}

#[test]
#[ignore = "needs pdflatex"]
fn accepted_mathematics_compiles() {
    let mut random = Rng::with_seed(std::env::var("FORMULA_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let formulas: Vec<String> =
        (0..3_000).map(|index| formula(&mut random, 1 + index % 3)).filter(|it| is_accepted(it)).collect();
    assert!(formulas.len() > 1_000, "{}", formulas.len());
    let found: Vec<String> = formulas.chunks(200).flat_map(complaints).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_sign_that_latex_would_replace_is_refused() {
    assert_eq!(
        [r"\mathbb{2}", r"\mathcal{x}", r"\mathbb{k}", r"\mathcal{X}_1"].map(is_accepted),
        [false, false, true, true]
    );
}
