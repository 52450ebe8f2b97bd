//! Reads the inside of an `O(…)`. Every variable is taken to be as large as all versions together,
//! so a bound on one of them is read as a weaker one.

use crate::audit::Growth;

const LOGARITHMS: &[&str] = &["log", "ln", "lg", "log2", "log_2", "log₂", "\\log"];
/// Functions that give a size.
const SIZES: &[&str] = &["size", "length", "len", "cardinal", "card", "count"];

/// `None` for what grows faster than *n*, lies between two growths, or is not understood.
pub(super) fn growth(formula: &str) -> Option<Growth> {
    let formula = formula.replace(['|', '[', ']'], " ");
    let spaced = ["(", ")", "+", "-", ",", "*"]
        .iter()
        .fold(formula, |text, symbol| text.replace(symbol, &format!(" {symbol} ")));
    let tokens: Vec<_> = spaced.split_whitespace().collect();
    let mut reader = Reader { rest: &tokens };
    reader.sum().filter(|_| reader.rest.is_empty())
}

struct Reader<'a> {
    rest: &'a [&'a str],
}

impl Reader<'_> {
    /// Also a list of arguments, of which the greatest counts.
    fn sum(&mut self) -> Option<Growth> {
        let mut greatest = self.product()?;
        while self.eat(&["+", "-", ","]) {
            greatest = greatest.max(self.product()?);
        }
        Some(greatest)
    }

    fn product(&mut self) -> Option<Growth> {
        let mut growth = self.factor()?;
        while self.eat(&["*"]) || self.has_factor() {
            growth = match (growth, self.factor()?) {
                (Growth::Constant, other) | (other, Growth::Constant) => other,
                _ => return None,
            };
        }
        Some(growth)
    }

    fn factor(&mut self) -> Option<Growth> {
        let (&token, rest) = self.rest.split_first()?;
        self.rest = rest;
        let is_variable = |name: &str| {
            let is_word = name.chars().all(|it| it.is_ascii_alphanumeric() || "_'".contains(it));
            // A longer word may be `nlogn`, or a function that is not known.
            is_word && (name.len() <= 2 || SIZES.contains(&name))
        };
        match token {
            "(" => self.sum().filter(|_| self.eat(&[")"])),
            "logn" | "logN" => Some(Growth::Logarithmic),
            _ if LOGARITHMS.contains(&token) => match self.factor()? {
                Growth::Linear => Some(Growth::Logarithmic),
                _ => None,
            },
            "min" | "max" => {
                let mut greatest = self.factor()?;
                while self.has_factor() {
                    greatest = greatest.max(self.factor()?);
                }
                Some(greatest)
            }
            _ if SIZES.contains(&token) && self.has_factor() => {
                let argument = if self.rest[0] == "(" { 3 } else { 1 };
                self.rest = self.rest.get(argument..)?;
                Some(Growth::Linear)
            }
            _ if token.parse::<u32>().is_ok() => Some(Growth::Constant),
            _ => is_variable(token).then_some(Growth::Linear),
        }
    }

    fn has_factor(&self) -> bool {
        self.rest.first().is_some_and(|token| !["+", "-", ",", ")", "*"].contains(token))
    }

    fn eat(&mut self, symbols: &[&str]) -> bool {
        let is_there = self.rest.first().is_some_and(|token| symbols.contains(token));
        self.rest = &self.rest[usize::from(is_there)..];
        is_there
    }
}
