//! A macro's body and a text, one on each line. What is accepted must hold nothing that reads, writes or redefines.
#![no_main]

use substfig::{Format, Spec};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', "''"));
    let (body, text) = input.split_once('\n').unwrap_or(("x", input));
    let spec = format!("macros: {{m: {}}}\nfigures: {{f: {{text: {1}, caption: {1}}}}}", quoted(body), quoted(text));
    if let Ok(tikz) = spec.parse::<Spec>().and_then(|spec| spec.figure("f")?.render(Format::Tikz)) {
        let tikz = String::from_utf8_lossy(&tikz).replace("\\\\", " ");
        for forbidden in ["\\input", "\\write", "\\def\\", "\\catcode", "\\csname", "^^"] {
            assert!(!tikz.contains(forbidden), "{tikz}");
        }
    }
});
