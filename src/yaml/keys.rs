//! The keys of a mapping. The reader checks against tables of them, and the schema is made from the same tables.

/// The form of a key's value.
#[derive(Clone, Copy)]
pub enum Type {
    Text,
    Flag,
    Count,
    Number,
    Choice(&'static [&'static str]),
    /// One, or a list of them.
    List(&'static Type),
    Map(&'static Type),
    /// A definition in the schema.
    Named(&'static str),
}

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub value: Type,
    pub help: &'static str,
}

pub const fn key(name: &'static str, value: Type, help: &'static str) -> Key {
    Key { name, value, help }
}

pub const LENGTH: Type = Type::Named("length");
pub const COLOR: Type = Type::Named("color");
pub const SIDE: Type = Type::Named("side");
pub const MACHINE: Type = Type::Named("automaton");
