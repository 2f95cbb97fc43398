//! The words below a picture's legend, broken into lines.

use crate::write::About;

/// The sizes of the letters of the title, and of all else.
const TITLE_LETTERS: f64 = 18.0;
const SMALL_LETTERS: f64 = 14.0;

/// The distance between two lines, and a generous width of a letter, as parts of the letters' size.
const LEADING: f64 = 1.5;
const LETTER_WIDTH: f64 = 0.56;

/// From here on, Unicode has the scripts of East Asia, whose letters are twice as wide.
const FIRST_WIDE_LETTER: char = '\u{2e80}';

pub(super) struct Line {
    pub(super) text: String,
    pub(super) letters: f64,
}

impl Line {
    pub(super) fn height(&self) -> f64 {
        LEADING * self.letters
    }
}

/// The title, the inputs, the explanation and the warnings, as lines that fit a width.
pub(super) fn lines(about: &About, width: f64) -> Vec<Line> {
    let mut paragraphs = vec![
        (about.title.clone(), TITLE_LETTERS),
        (about.inputs.clone(), SMALL_LETTERS),
        (about.explanation.clone(), SMALL_LETTERS),
    ];
    for note in about.notes.iter().filter(|note| note.is_warning()) {
        paragraphs.push((format!("Warning: {note}"), SMALL_LETTERS));
    }
    let mut lines = Vec::new();
    for (paragraph, letters) in paragraphs {
        let columns = (width / (LETTER_WIDTH * letters)) as usize;
        lines.extend(wrapped(&paragraph, columns).into_iter().map(|text| Line { text, letters }));
    }
    lines
}

/// Breaks a paragraph at spaces, and within a word only if that fills a line alone.
fn wrapped(paragraph: &str, columns: usize) -> Vec<String> {
    let width = |text: &str| {
        text.chars().map(|letter| 1 + usize::from(letter >= FIRST_WIDE_LETTER)).sum::<usize>()
    };
    let mut lines = Vec::new();
    let mut line = String::new();
    for letter in paragraph.chars() {
        line.push(letter);
        if width(&line) > columns {
            let break_at =
                line.rfind(' ').map_or(line.len() - letter.len_utf8(), |space| space + 1);
            let rest = line.split_off(break_at);
            lines.push(line.trim_end().to_owned());
            line = rest;
        }
    }
    if !line.is_empty() {
        lines.push(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::wrapped;

    #[test]
    fn lines_break_at_spaces_and_within_words_that_are_too_long() {
        assert_eq!(wrapped("one two three", 7), ["one two", "three"]);
        assert_eq!(wrapped("a streetcar", 4), ["a", "stre", "etca", "r"]);
        assert_eq!(wrapped("東京の建物", 4), ["東京", "の建", "物"]);
        assert!(wrapped("", 4).is_empty());
    }
}
