//! Enumerates the outcomes of an evaluation depth first, by running it again for each.

/// The outcome taken at each point where there were several, in order.
#[derive(Default)]
pub(super) struct Choices {
    /// Each outcome, with how many there were.
    made: Vec<(u32, u32)>,
    next: usize,
}

impl Choices {
    /// Begins with the first outcome of each choice.
    pub fn reset(&mut self) {
        self.made.clear();
        self.next = 0;
    }

    /// Picks one of `count` outcomes. A run repeats the choices that were prepared for it, and then
    /// takes the first outcome of each new choice.
    pub fn choose(&mut self, count: usize) -> usize {
        if self.next == self.made.len() {
            self.made.push((0, count as u32));
        }
        self.next += 1;
        (self.made[self.next - 1].0 as usize).min(count - 1)
    }

    /// Prepares the next run, if there is one.
    pub fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((taken, count)) = self.made.pop() {
            if taken + 1 < count {
                self.made.push((taken + 1, count));
                return true;
            }
        }
        false
    }

    /// The outcomes of this run.
    pub fn taken(&self) -> impl ExactSizeIterator<Item = u32> {
        self.made.iter().map(|&(taken, _)| taken)
    }

    /// Prepares one run with these outcomes.
    pub fn follow(&mut self, taken: &[u32]) {
        self.reset();
        self.made.extend(taken.iter().map(|&taken| (taken, taken + 1)));
    }
}
