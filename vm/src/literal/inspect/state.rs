//! A machine's state as text: its registers, each a list of items.

/// A state, in the published table's order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub registers: Vec<Register>,
}

/// A column of the published table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    pub name: &'static str,
    /// The first instruction, entry or top first.
    pub items: Vec<Item>,
    /// Whether more items follow.
    pub is_cut: bool,
    pub(super) style: Style,
}

/// An instruction, an entry, a value or a frame.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    pub sort: Sort,
    /// What the source calls it.
    pub name: Option<String>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Code,
    Value,
    /// Not yet evaluated.
    Thunk,
    /// Waits for a value.
    Frame,
    Environment,
}

/// How a register is written in one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// `i; c`.
    Code,
    /// `[x, y]`, with the top on the left.
    List,
    /// `F, P`.
    Program,
    /// `S, W`, with the top on the right.
    Growing,
}

/// How much of a state is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    /// The most items of a register.
    pub items: usize,
    /// About the most characters of an item.
    pub width: usize,
}

impl Item {
    pub(super) fn new(sort: Sort, text: String) -> Item {
        Item { sort, name: None, text }
    }
}

impl std::fmt::Display for Item {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.name {
            Some(name) => write!(formatter, "{name} = {}", self.text),
            None => formatter.write_str(&self.text),
        }
    }
}

impl Register {
    /// In one line of at most so many characters, and at least 8.
    pub fn line(&self, width: usize) -> String {
        let separator = if self.style == Style::Code { "; " } else { ", " };
        let room = Room(width).at_least(8).inside(if self.style == Style::List { 2 } else { 0 });
        let (mut parts, mut used) = (Vec::new(), 0);
        for (index, item) in self.items.iter().enumerate() {
            let more = self.is_cut || index + 1 < self.items.len();
            let left = room.inside(used + if more { 3 } else { 0 });
            let text = item.to_string();
            if index > 0 && text.chars().count() > left.0 {
                break;
            }
            used += text.chars().count() + 2;
            parts.push(left.cut(text));
        }
        if self.is_cut || parts.len() < self.items.len() {
            parts.push("…".into());
        }
        if self.style == Style::Growing {
            parts.reverse();
        }
        match self.style {
            Style::List => format!("[{}]", parts.join(separator)),
            Style::Code if parts.is_empty() => "ε".into(),
            _ if parts.is_empty() => "·".into(),
            _ => parts.join(separator),
        }
    }
}

/// The characters that a text may take. It shrinks with each level, which ends every recursion.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room(pub usize);

impl Room {
    pub fn is_spent(self) -> bool {
        self.0 < 4
    }

    pub fn inside(self, taken: usize) -> Room {
        Room(self.0.saturating_sub(taken))
    }

    pub fn after(self, text: &str) -> Room {
        self.inside(text.chars().count().max(1))
    }

    pub fn half(self) -> Room {
        Room(self.0 / 2)
    }

    /// For a text with no parts.
    pub fn at_least(self, characters: usize) -> Room {
        Room(self.0.max(characters))
    }

    pub fn cut(self, text: String) -> String {
        if text.chars().count() <= self.0 {
            return text;
        }
        text.chars().take(self.0.saturating_sub(1)).chain(['…']).collect()
    }

    /// The first part, the others that fit, and an ellipsis for the rest.
    pub fn join<T>(
        self,
        parts: impl Iterator<Item = T>,
        separator: &str,
        mut show: impl FnMut(T, Room) -> String,
    ) -> String {
        let mut text = String::new();
        for (index, part) in parts.enumerate() {
            if index == 0 {
                text = show(part, self);
                continue;
            }
            text += separator;
            let left = self.after(&text);
            match (left.0 > 0).then(|| show(part, left)) {
                Some(shown) if shown.chars().count() <= left.0 && shown != "…" => text += &shown,
                _ => {
                    return if text.trim_end_matches(separator) == "…" {
                        "…".into()
                    } else {
                        text + "…"
                    };
                }
            }
        }
        text
    }
}
