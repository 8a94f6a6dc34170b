//! A report for a program. Python takes it as it is, and the command prints it as JSON.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

#[derive(Clone)]
pub enum Value {
    Null,
    Flag(bool),
    Count(usize),
    /// JSON has it as a string, since most of its readers would round it.
    Integer(BigInt),
    Real(f64),
    Text(String),
    List(Vec<Value>),
    Record(BTreeMap<String, Value>),
}

macro_rules! record {
    ($($key:literal: $value:expr),* $(,)?) => {
        Value::Record([$(($key.to_owned(), Value::from($value))),*].into())
    };
}
pub(super) use record;

macro_rules! conversions {
    ($($source:ty => $variant:ident),*) => {
        $(impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        })*
    };
}

conversions!(bool => Flag, usize => Count, BigInt => Integer, BigUint => Integer, f64 => Real, String => Text, &str => Text);

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self>> From<BTreeMap<String, T>> for Value {
    fn from(entries: BTreeMap<String, T>) -> Self {
        Self::Record(entries.into_iter().map(|(key, value)| (key, value.into())).collect())
    }
}

impl Value {
    pub fn into_json(self) -> serde_json::Value {
        match self {
            Self::Null => serde_json::Value::Null,
            Self::Flag(flag) => flag.into(),
            Self::Count(count) => count.into(),
            Self::Integer(integer) => integer.to_string().into(),
            Self::Real(real) => real.into(),
            Self::Text(text) => text.into(),
            Self::List(items) => items.into_iter().map(Self::into_json).collect(),
            Self::Record(entries) => entries.into_iter().map(|(key, value)| (key, value.into_json())).collect(),
        }
    }
}
