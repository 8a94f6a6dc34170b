//! TeX as a list of commands and characters.

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Command(String),
    Char(char),
}

/// As in TeX, the spaces after the name of a command are dropped.
pub fn tokenize(tex: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut chars = tex.chars().map(|c| if c.is_whitespace() { ' ' } else { c }).peekable();
    while let Some(c) = chars.next() {
        if c != '\\' {
            tokens.push(Token::Char(c));
            continue;
        }
        let mut name: String = std::iter::from_fn(|| chars.next_if(char::is_ascii_alphabetic)).collect();
        if name.is_empty() {
            name.extend(chars.next());
        } else {
            while chars.next_if_eq(&' ').is_some() {}
        }
        tokens.push(Token::Command(name));
    }
    tokens
}
