//! What the headers call the things that the source names otherwise. names.txt explains the format.

use std::cell::Cell;

pub const OURS: &str = "ours";

struct Entry {
    file: String,
    rust: String,
    c: String,
    is_used: Cell<bool>,
}

pub struct Names(Vec<Entry>);

impl Names {
    pub fn parse(text: &str) -> Self {
        let (mut file, mut entries) = ("", Vec::new());
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.split_once(" = ") {
                Some((keys, c)) => entries.extend(keys.split(' ').map(|rust| Entry {
                    file: file.into(),
                    rust: rust.into(),
                    c: c.into(),
                    is_used: false.into(),
                })),
                None => file = line.strip_prefix('[').and_then(|it| it.strip_suffix(']')).expect(line),
            }
        }
        Self(entries)
    }

    pub fn get(&self, file: &str, name: &str) -> Option<String> {
        let find = |key: &str| self.0.iter().find(|it| it.file == file && it.rust == key);
        let (whole, last) = name.split_once('.').unwrap_or(("", name));
        let entry = find(name).or_else(|| find(&format!("{whole}.*")))?;
        entry.is_used.set(true);
        Some(entry.c.replace('@', &last.to_uppercase()))
    }

    pub fn unused(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter(|it| !it.is_used.get()).map(|it| format!("{} {}", it.file, it.rust))
    }
}
