//! Credit inheritance: credit passing, in which a body may name an heir.

use super::*;
use crate::cek::Content;
use crate::cek::state::Forcing;
use crate::cek::stuck::Annotation;

impl State {
    /// (pass): ⟨pass h, K⟩ → ⟨h, K⟩, saving m on h, k += m; the innermost force a has the heir h
    ///
    /// m is what a will have left when its body ends, so a second `pass` to the same heir moves 0.
    pub(super) fn pass(&mut self, code: &Code, at: &Instruction, h: Pointer) -> Rule {
        let Some(&Forcing { thunk: a, heir, .. }) = self.forcing.last() else {
            return Err(Problem::PassOutsideThunk.into());
        };
        let m = match heir {
            None => match (self.cell(a)?.balance, self.cost_without_pass(code)?) {
                (n, l) if l <= n => n - l,
                (holds, needs) => {
                    return Err(Problem::Underfunded { thunk: a, holds, needs }.into());
                }
            },
            Some(first) if first == h => 0,
            Some(first) => return Err(Problem::SecondHeir { thunk: a, first, second: h }.into()),
        };
        let to = self.save_down_the_chain(h, m)?;
        self.cost += m;
        self.forcing.last_mut().into_iter().for_each(|forcing| forcing.heir = Some(h));
        self.bind(at, Value::Pointer(h));
        Ok(Step::Pass { cell: a, heir: h, amount: m, to })
    }

    /// (inherit): ⟨save m a, K⟩ → ⟨a, K⟩, saving m on h, k += m, if a ↦ₕ memo w
    #[inline(always)]
    pub(super) fn inherit(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Rule {
        let to = self.save_down_the_chain(a, m)?;
        self.cost += m;
        self.bind(at, Value::Pointer(a));
        Ok(Step::Inherit { cell: a, amount: m, to })
    }

    /// Puts credits on the lazy thunk that ends a chain of heirs, if one does, and gives that thunk.
    /// Each link gets a shortcut to the end, so a long chain is walked only once.
    fn save_down_the_chain(&mut self, head: Pointer, amount: Cost) -> Rule<Option<Pointer>> {
        let (mut last, mut hops) = (head, 0);
        let is_lazy = loop {
            match self.cell(last)?.content {
                Content::Memo { heir: Some(heir), .. } => (last, hops) = (heir.shortcut, hops + 1),
                Content::Lazy(_) => break true,
                Content::Memo { .. } | Content::Owing(_) => break false,
                Content::Running(_) => return Err(Problem::BeingForced(last).into()),
                Content::Fold(_) => {
                    return Err(Problem::NoRule(Annotation::SaveOnFold(last)).into());
                }
            }
        };
        let mut link = head;
        for _ in 1..hops {
            if let Content::Memo { heir: Some(heir), .. } = &mut self.cell_mut(link)?.content {
                link = std::mem::replace(&mut heir.shortcut, last);
            }
        }
        if is_lazy {
            self.cell_mut(last)?.balance += amount;
        }
        Ok(is_lazy.then_some(last))
    }
}
