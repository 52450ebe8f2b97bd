//! Finds the operations whose `int`s are keys, and not indices.

use super::interface::Kind;
use super::probe::{Integers, LONGEST, Probe};

impl Probe<'_> {
    /// A module has keys if some operation stores its `int`. Then so has every operation that
    /// accepts a stored one, which as an index would be far out of range.
    pub(super) fn find_keys(&mut self) {
        let takes_int = |probe: &Probe, it: usize| probe.callees[it].count(Kind::Index) > 0;
        let mut stored = None;
        for number in self.updates(|versions| versions <= 1) {
            if takes_int(self, number) {
                let found = self.tentatively(number, |it| it.stored_key(number));
                found.iter().for_each(|_| self.make_keys(number));
                stored = stored.or(found);
            }
        }
        let Some((version, key)) = stored else { return };
        for number in 0..self.callees.len() {
            let accepts = |probe: &mut Probe| {
                let made =
                    probe.call(number, &[version; 2], Integers { item: key, indices: [key; 2] })?;
                let has_raised =
                    probe.runner.machine.result().is_some_and(|it| it.fields().len() == 1);
                (probe.runner.has(made) || !has_raised).then_some(())
            };
            if takes_int(self, number)
                && self.callees[number].versions() > 0
                && self.tentatively(number, accepts).is_some()
            {
                self.make_keys(number);
            }
        }
    }

    /// A version that the operation has put a key in, and that key.
    fn stored_key(&mut self, number: usize) -> Option<(usize, i64)> {
        let first = self.fresh_item();
        let keyed = |key| Integers { item: 0, indices: [key; 2] };
        let one = self.call(number, &[], keyed(first))?;
        if self.callees[number].versions() == 0 {
            let is_singleton =
                self.callees[number].parameters.len() == 1 && self.reachable_items(one) == 1;
            return is_singleton.then_some((one, first));
        }
        let chain = self.chain(one, (number, None), |fresh, _| keyed(fresh));
        let last = *chain.versions.get(LONGEST)?;
        // A trie does not hold its keys, but one that it has does not make it larger.
        let same = self.chain(one, (number, None), |_, _| keyed(first));
        let is_trie = same.versions.len() > LONGEST && self.grows(&chain) && !self.grows(&same);
        (is_trie || self.reachable_items(last) > LONGEST as i64 / 2).then_some((last, first))
    }

    fn make_keys(&mut self, number: usize) {
        let indices = self.callees[number].parameters.iter_mut().filter(|it| **it == Kind::Index);
        indices.for_each(|it| *it = Kind::Key);
    }
}
