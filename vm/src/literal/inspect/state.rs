//! A machine's state as text: its registers, each a list of items.

/// A state, in the published table's order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub registers: Vec<Register>,
    /// The cells and references that were shown last, each named by its label.
    pub heap: Register,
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
    /// In one line of about so many characters at most. Long items are shortened, to show more.
    pub fn line(&self, width: usize) -> String {
        let room = width.saturating_sub(if self.style == Style::List { 2 } else { 0 });
        let texts: Vec<_> = self.items.iter().map(Item::to_string).collect();
        let lengths: Vec<_> = texts.iter().map(|text| text.chars().count()).collect();
        let fits = |count: usize, each: usize| {
            let rest = if self.is_cut || count < texts.len() { 3 } else { 0 };
            lengths[..count].iter().map(|&length| length.min(each) + 2).sum::<usize>() + rest
                <= room + 2
        };
        // The next instruction matters more than those after it, so code is not shortened.
        let is_code = matches!(self.style, Style::Code | Style::Program);
        let least = if is_code { room } else { room / 3 };
        let count = (2..=texts.len()).take_while(|&count| fits(count, least)).last();
        let count = count.unwrap_or(texts.len().min(1));
        let each = (1..=room).rev().find(|&each| fits(count, each)).unwrap_or(1);

        let mut parts: Vec<_> = texts[..count].iter().map(|text| shorten(text, each)).collect();
        if self.is_cut || count < texts.len() {
            parts.push("…".into());
        }
        if self.style == Style::Growing {
            parts.reverse();
        }
        match self.style {
            Style::List => format!("[{}]", parts.join(", ")),
            _ if parts.is_empty() => "ε".into(),
            Style::Code => parts.join("; "),
            _ => parts.join(", "),
        }
    }
}

/// The first words of a text, an ellipsis, and the brackets that those words leave open.
fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.to_owned();
    }
    let (mut closers, mut best) = (String::new(), None);
    for (count, (offset, character)) in (1..).zip(text.char_indices()).take(most) {
        let (head, rest) = text.split_at(offset + character.len_utf8());
        let closer = match character {
            '(' => Some(')'),
            '[' => Some(']'),
            '{' => Some('}'),
            '<' if !rest.starts_with([' ', ';', ',', ')', '=', '>']) => Some('>'),
            _ => None,
        };
        match closer {
            Some(closer) => closers.insert(0, closer),
            None if closers.starts_with(character) => drop(closers.remove(0)),
            None => {}
        }
        let is_break = closer.is_some_and(|closer| closer != '}') || character == ' ';
        if is_break && count + 1 + closers.len() <= most {
            best = Some((head, closers.clone()));
        }
    }
    best.map_or_else(
        || Room(most).cut(text.to_owned()),
        |(head, closers)| format!("{head}…{closers}"),
    )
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_shortens_its_items_and_keeps_their_brackets() {
        let texts = ["V(1)", "RC(SubstV 0; Op <; Sel (PushN 1), [])", "V(2)", "V(3)", "V(4)"];
        let items = texts.map(|text| Item::new(Sort::Value, text.into())).into();
        let stack = Register { name: "stack", items, is_cut: false, style: Style::List };
        assert_eq!(stack.line(80), format!("[{}]", texts.join(", ")));
        assert_eq!(stack.line(56), "[V(1), RC(SubstV 0; Op <; Sel (…)), V(2), V(3), V(4)]");
        assert_eq!(stack.line(28), "[V(1), RC(…), V(2), …]");
        assert!((12..80).all(|width| stack.line(width).chars().count() <= width));
    }
}
