//! The text of a `costs` clause as a sum, so that its numbers can be changed.

/// A clause as `constant + factor * term + …`.
pub(super) struct Sum {
    constant: i64,
    /// Each factor, with the text of its term.
    pub terms: Vec<(i64, String)>,
}

impl Sum {
    /// What is not plainly a sum becomes one term.
    pub fn read(text: &str) -> Sum {
        let mut sum = Sum { constant: 0, terms: Vec::new() };
        let Some(parts) = summands(text) else {
            return Sum { terms: vec![(1, format!("({text})"))], ..sum };
        };
        let number = |text: &str| text.trim().replace('_', "").parse::<i64>().ok();
        for part in parts {
            let product = part.split_once('*').and_then(|(left, rest)| Some((number(left)?, rest)));
            match (number(&part.replace(' ', "")), product) {
                (Some(constant), _) => sum.constant = sum.constant.saturating_add(constant),
                (None, Some((factor @ 0.., rest))) => sum.terms.push((factor, rest.trim().into())),
                (None, _) if part.starts_with('-') => return Sum::read(&format!("({text})")),
                (None, _) => sum.terms.push((1, part.into())),
            }
        }
        sum
    }

    /// The constant, then the factors.
    pub fn numbers(&mut self) -> impl Iterator<Item = &mut i64> {
        std::iter::once(&mut self.constant).chain(self.terms.iter_mut().map(|term| &mut term.0))
    }

    pub fn number(&mut self, position: usize) -> &mut i64 {
        self.numbers().nth(position).expect("a position in the sum")
    }

    pub fn write(&self) -> String {
        let terms = self.terms.iter().filter(|term| term.0 != 0);
        let terms =
            terms.map(|(n, term)| if *n == 1 { term.clone() } else { format!("{n} * {term}") });
        let mut parts: Vec<_> = terms.collect();
        let is_subtracted = self.constant < 0 && !parts.is_empty();
        if self.constant > 0 || parts.is_empty() {
            parts.insert(0, self.constant.to_string());
        }
        let mut text = parts.join(" + ");
        if is_subtracted {
            text += &format!(" - {}", self.constant.unsigned_abs());
        }
        text
    }
}

/// The parts between the outermost `+` and `-`, each with its `-`. `None` if anything but
/// arithmetic stands outside all parentheses.
fn summands(text: &str) -> Option<Vec<&str>> {
    let (mut parts, mut start, mut depth, mut follows_operand) = (Vec::new(), 0, 0, false);
    for (at, character) in text.char_indices() {
        match character {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ if depth > 0 || character.is_whitespace() => continue,
            '+' | '-' if follows_operand => {
                parts.push(text[start..at].trim());
                start = at + usize::from(character == '+');
            }
            '/' if text[at..].starts_with("//") => return None,
            '*' | '/' | '%' | '-' | '#' | '_' | '\'' | '.' => {}
            _ if character.is_alphanumeric() => {}
            _ => return None,
        }
        follows_operand = !"+-*/%(".contains(character);
    }
    parts.push(text[start..].trim());
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::Sum;

    #[test]
    fn a_clause_is_read_as_a_sum_that_means_the_same() {
        for (text, constant, factors, written) in [
            ("1_000", 1000, &[][..], "1000"),
            ("3 * log2(#a + #b) / 2 + 4", 4, &[3], "4 + 3 * log2(#a + #b) / 2"),
            ("3 * logstar(#q + 2) - 1", -1, &[3], "3 * logstar(#q + 2) - 1"),
            ("1 + #q * 2 + 2 * -i", 1, &[1, 2], "1 + #q * 2 + 2 * -i"),
            ("9 - 2 * i", 0, &[1], "(9 - 2 * i)"),
            ("if #q > 2 { 1 } else { 2 } + 1", 0, &[1], "(if #q > 2 { 1 } else { 2 } + 1)"),
        ] {
            let sum = Sum::read(text);
            let found: Vec<_> = sum.terms.iter().map(|term| term.0).collect();
            assert_eq!((sum.constant, &found[..], &sum.write()[..]), (constant, factors, written));
        }
    }
}
