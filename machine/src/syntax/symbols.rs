//! Names as numbers.

use std::ops::Index;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// Stands for one spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(u32);

#[derive(Default)]
pub(crate) struct Symbols {
    spellings: Vec<Rc<str>>,
    numbers: FxHashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub(crate) fn intern(&mut self, spelling: &str) -> Symbol {
        self.find(spelling).unwrap_or_else(|| {
            let symbol = Symbol(self.spellings.len() as u32);
            let spelling = Rc::<str>::from(spelling);
            self.spellings.push(spelling.clone());
            self.numbers.insert(spelling, symbol);
            symbol
        })
    }

    pub(crate) fn find(&self, spelling: &str) -> Option<Symbol> {
        self.numbers.get(spelling).copied()
    }
}

impl Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.spellings[symbol.0 as usize]
    }
}
