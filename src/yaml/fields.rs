//! Mappings whose keys have been checked.

use super::{Key, Word, Yaml};
use crate::error::{Diagnostic, Fallible, Faults, nearest_name};

impl Yaml {
    /// A mapping whose keys must be among `keys`.
    pub fn fields<'a>(&'a self, keys: &[&[Key]], faults: &mut Faults) -> Fields<'a> {
        let entries = faults.keep(self.entries()).unwrap_or_default();
        let names = || keys.iter().flat_map(|group| group.iter()).map(|key| key.name);
        for (key, value) in entries.iter().filter(|(key, _)| names().all(|name| name != key.text)) {
            let mut fault = Diagnostic::unknown("key", &key.text, names()).at(&key.span);
            if value.is_blank() && nearest_name(&key.text, names()).is_none() {
                fault.hint = "inside { }, a key needs `: ` after it, and text with a comma needs quotes".to_owned();
            }
            faults.push(fault);
        }
        Fields(entries)
    }
}

/// A mapping with checked keys.
#[derive(Clone, Copy, Default)]
pub struct Fields<'a>(&'a [(Word, Yaml)]);

impl<'a> Fields<'a> {
    pub fn get(self, key: &str) -> Option<&'a Yaml> {
        self.0.iter().find(|(name, _)| name.text == key).map(|(_, value)| value)
    }

    pub fn read<T>(self, key: &str, faults: &mut Faults, read: impl FnOnce(&'a Yaml) -> Fallible<T>) -> Option<T> {
        faults.keep(read(self.get(key)?))
    }

    pub fn flag(self, key: &str, faults: &mut Faults) -> Option<bool> {
        self.read(key, faults, Yaml::flag)
    }

    pub fn choice<T: Copy>(self, key: &str, what: &str, choices: &[(&str, T)], faults: &mut Faults) -> Option<T> {
        self.read(key, faults, |node| node.choice(what, choices))
    }

    pub fn count(self, key: &str, faults: &mut Faults) -> Option<usize> {
        self.read(key, faults, Yaml::count)
    }

    /// The entries of the mapping under `key`, if there is one.
    pub fn entries(self, key: &str, faults: &mut Faults) -> &'a [(Word, Yaml)] {
        self.read(key, faults, Yaml::entries).unwrap_or_default()
    }

    /// The items of the list under `key` that `read` accepts.
    pub fn list<T>(self, key: &str, faults: &mut Faults, read: impl Fn(&'a Yaml) -> Fallible<T>) -> Option<Vec<T>> {
        Some(self.get(key)?.items().iter().filter_map(|item| faults.keep(read(item))).collect())
    }
}
