//! The syntax that every dialect of a system's well-known text has: `KEYWORD["text", 1.5, CHILD[…]]`.

const MAX_NESTING: usize = 32;

pub(super) struct Node<'a> {
    keyword: &'a str,
    /// The node's texts, numbers and bare words, in order.
    values: Vec<String>,
    pub(super) children: Vec<Node<'a>>,
    /// The whole of it, as it was written.
    pub(super) text: &'a str,
}

impl<'a> Node<'a> {
    /// The node that a text starts with.
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        Self::nested(text, 0)
    }

    fn nested(text: &'a str, depth: usize) -> Option<Self> {
        let (keyword, rest) = word(text);
        let mut rest = rest.strip_prefix(['[', '(']).filter(|_| depth < MAX_NESTING)?;
        let (mut values, mut children) = (Vec::new(), Vec::new());
        loop {
            rest = rest.trim_start();
            rest = match word(rest) {
                _ if rest.starts_with('"') => {
                    let (value, after) = quoted(rest)?;
                    values.push(value);
                    after
                }
                ("", _) => return None,
                (_, after) if after.starts_with(['[', '(']) => {
                    children.push(Self::nested(rest, depth + 1)?);
                    &rest[children.last()?.text.len()..]
                }
                (value, after) => {
                    values.push(value.to_owned());
                    after
                }
            };
            if let Some(after) = rest.trim_start().strip_prefix([']', ')']) {
                let text = &text[..text.len() - after.len()];
                return Some(Self { keyword, values, children, text });
            }
            rest = rest.trim_start().strip_prefix(',')?;
        }
    }

    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    /// The children that have one of some keywords.
    pub(super) fn all(&self, keywords: &'static [&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    pub(super) fn child(&self, keywords: &'static [&str]) -> Option<&Self> {
        self.all(keywords).next()
    }

    /// A missing value is empty. The first is usually a name.
    pub(super) fn value(&self, position: usize) -> &str {
        self.values.get(position).map_or("", String::as_str)
    }

    pub(super) fn number(&self, position: usize) -> Option<f64> {
        self.value(position).parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// The word that a text starts with, and what follows it after any space.
fn word(text: &str) -> (&str, &str) {
    let is_end = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '(' | ')' | ',' | '"');
    let (word, rest) = text.split_at(text.find(is_end).unwrap_or(text.len()));
    (word, rest.trim_start())
}

/// The text between quotes, in which two quotes stand for one, and what follows it.
fn quoted(mut text: &str) -> Option<(String, &str)> {
    let mut parts = Vec::new();
    while let Some(rest) = text.strip_prefix('"') {
        let (part, after) = rest.split_once('"')?;
        parts.push(part);
        text = after;
    }
    Some((parts.join("\""), text))
}
