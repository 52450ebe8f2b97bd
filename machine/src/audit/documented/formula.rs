//! Reads the inside of an `O(…)`. Every variable is taken to be as large as all versions together,
//! so a bound on one of them is read as a weaker one.

use crate::claims::GrowthRate;

const LOGARITHMS: &[&str] = &["log", "ln", "lg", "log2", "log_2", "log₂", "\\log"];
/// Functions that give a size.
const SIZES: &[&str] = &["size", "length", "len", "cardinal", "card", "count"];

/// Half powers of *n*, and powers of log *n*. The greater pair grows faster.
type Powers = (u32, u32);
const CONSTANT: Powers = (0, 0);
const LOGARITHMIC: Powers = (0, 1);
const LINEAR: Powers = (2, 0);

/// `None` for what has no name, or is not understood.
pub(super) fn growth(formula: &str) -> Option<GrowthRate> {
    let formula = formula.replace(['|', '[', ']'], " ").replace('²', "^2").replace(['·', '×'], "*");
    let spaced = ["(", ")", "+", "-", ",", "*", "^", "√"]
        .iter()
        .fold(formula, |text, symbol| text.replace(symbol, &format!(" {symbol} ")));
    let tokens: Vec<_> = spaced.split_whitespace().collect();
    let mut reader = Reader { rest: &tokens };
    Some(match reader.sum().filter(|_| reader.rest.is_empty())? {
        CONSTANT => GrowthRate::Constant,
        LOGARITHMIC => GrowthRate::Logarithmic,
        (0, 2) => GrowthRate::SquaredLogarithmic,
        (1, 0) => GrowthRate::SquareRoot,
        LINEAR => GrowthRate::Linear,
        (2, 1) => GrowthRate::Linearithmic,
        (4, 0) => GrowthRate::Quadratic,
        _ => return None,
    })
}

struct Reader<'a> {
    rest: &'a [&'a str],
}

impl Reader<'_> {
    /// Also a list of arguments, of which the greatest counts.
    fn sum(&mut self) -> Option<Powers> {
        let mut greatest = self.product()?;
        while self.eat(&["+", "-", ","]) {
            greatest = greatest.max(self.product()?);
        }
        Some(greatest)
    }

    fn product(&mut self) -> Option<Powers> {
        let mut all = CONSTANT;
        loop {
            let (factor, exponent) = (self.factor()?, self.exponent()?);
            all = (all.0 + exponent * factor.0, all.1 + exponent * factor.1);
            if all.0.max(all.1) > 64 {
                return None;
            } else if !self.eat(&["*"]) && !self.has_factor() {
                return Some(all);
            }
        }
    }

    fn exponent(&mut self) -> Option<u32> {
        let ["^", exponent, rest @ ..] = self.rest else { return Some(1) };
        self.rest = rest;
        exponent.parse::<u8>().ok().map(u32::from)
    }

    fn factor(&mut self) -> Option<Powers> {
        let (&token, rest) = self.rest.split_first()?;
        self.rest = rest;
        let is_variable = |name: &str| {
            let is_word = name.chars().all(|it| it.is_ascii_alphanumeric() || "_'".contains(it));
            // A longer word may be `nlogn`, or a function that is not known.
            is_word && (name.len() <= 2 || SIZES.contains(&name))
        };
        match token {
            "(" => self.sum().filter(|_| self.eat(&[")"])),
            "logn" | "logN" => Some(LOGARITHMIC),
            "nlogn" => Some((2, 1)),
            "sqrt" | "√" => (self.factor()? == LINEAR).then_some((1, 0)),
            _ if LOGARITHMS.contains(&token) => {
                let exponent = self.exponent()?;
                (self.factor()?.0 > 0).then_some((0, exponent))
            }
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
                Some(LINEAR)
            }
            _ if token.parse::<u32>().is_ok() => Some(CONSTANT),
            _ => is_variable(token).then_some(LINEAR),
        }
    }

    fn has_factor(&self) -> bool {
        self.rest.first().is_some_and(|token| !["+", "-", ",", ")", "*", "^"].contains(token))
    }

    fn eat(&mut self, symbols: &[&str]) -> bool {
        let is_there = self.rest.first().is_some_and(|token| symbols.contains(token));
        self.rest = &self.rest[usize::from(is_there)..];
        is_there
    }
}
