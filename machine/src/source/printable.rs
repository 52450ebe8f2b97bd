//! Keeps users' text from steering a terminal, or from becoming markup.

use std::borrow::Cow;

/// Replaces each control character by one visible character: `␛` and its like for the ASCII
/// controls, line ends and tabs included, and `�` for the C1 controls, the line separators and
/// the marks that change the direction of text.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| stand_in(character) == character) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(stand_in).collect())
}

/// One line of [`printable`] text for an element or a quoted attribute of XML or HTML.
pub fn escape_xml(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars().map(stand_in) {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub(super) fn stand_in(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}'
        | '\u{61c}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_become_visible_and_the_rest_stays() {
        assert_eq!(printable("a\x1b[2J\n\t\x7f\u{9b}\u{202e}λ"), "a␛[2J␊␉␡��λ");
        assert!(matches!(printable("größe → 1"), Cow::Borrowed(_)));
    }
}
