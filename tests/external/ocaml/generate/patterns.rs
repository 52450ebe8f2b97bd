//! Patterns, and the cases of a match.

use super::data::{CHARACTERS, INTEGERS, STRINGS};
use super::types::{Fields, Payload, Type, joined};
use super::{Bindings, Generator};

impl Generator {
    /// Cases from one type to another. Now and then they leave out some values.
    pub(super) fn cases(&mut self, from: &Type, to: &Type, depth: Option<usize>) -> String {
        let mut is_first = true;
        let mut cases = self.several(1, 3, |it| {
            let mut bound = Bindings::new();
            let pattern = it.pattern(from, 2, &mut bound);
            // OCaml 4.13 crashes on some unreachable cases that have alternatives and a guard.
            let may_guard = std::mem::take(&mut is_first) || !pattern.contains('|');
            it.with(bound, |it| {
                let guard = (may_guard && it.chance(0.25))
                    .then(|| format!(" when {}", it.part(&Type::Bool, depth)));
                format!("{pattern}{} -> {}", guard.unwrap_or_default(), it.part(to, depth))
            })
        });
        // Without a last case, the type of a polymorphic variant would have only the tags above.
        if !self.chance(self.risk) || cases.iter().any(|case| case.contains('`')) {
            cases.push(format!("_ -> {}", self.part(to, depth)));
        }
        cases.join(" | ")
    }

    fn bind(&mut self, of: &Type, bound: &mut Bindings) -> String {
        let name = self.name(bound);
        bound.push((name.clone(), of.clone()));
        name
    }

    /// A pattern that matches every value and forces nothing.
    pub(super) fn irrefutable(&mut self, of: &Type, bound: &mut Bindings) -> String {
        match of {
            Type::Tuple(parts) if self.chance(0.6) => {
                format!(
                    "({})",
                    joined(parts.iter().map(|part| self.irrefutable(part, bound)), ", ")
                )
            }
            Type::Record(index) if self.chance(0.4) => {
                self.field_patterns(self.types.records[*index].clone(), 0, bound)
            }
            Type::Unit if self.chance(0.5) => "()".into(),
            _ if self.chance(0.1) => "_".into(),
            // OCaml needs the type to know a function's labels.
            _ if !of.is_data() || self.chance(0.2) => format!("({} : {of})", self.bind(of, bound)),
            _ => self.bind(of, bound),
        }
    }

    pub(super) fn pattern(&mut self, of: &Type, depth: usize, bound: &mut Bindings) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(0.85)) else {
            return self.irrefutable(of, bound);
        };
        match self.below(10) {
            0 => format!("({} as {})", self.shape(of, depth, bound), self.bind(of, bound)),
            1 if of.is_data() => {
                let sides = [(); 2].map(|()| self.closed_pattern(of, depth));
                let name = self.bind(of, bound);
                format!("(({} as {name}) | ({} as {name}))", sides[0], sides[1])
            }
            _ => self.shape(of, depth, bound),
        }
    }

    /// A pattern without variables.
    fn closed_pattern(&mut self, of: &Type, depth: usize) -> String {
        let mut tries = (0..20).map(|_| {
            let mut bound = Bindings::new();
            (self.shape(of, depth, &mut bound), bound.is_empty())
        });
        tries.find(|(_, is_closed)| *is_closed).map_or("_".into(), |(pattern, _)| pattern)
    }

    /// A pattern that looks at the outermost constructor.
    fn shape(&mut self, of: &Type, depth: usize, bound: &mut Bindings) -> String {
        match of {
            Type::Int => format!("({})", self.several(1, 3, |it| it.pick(INTEGERS)).join(" | ")),
            Type::Char if self.chance(0.5) => {
                self.pick(&["('a' .. 'z')", "('Z' .. '0' | '\\n')"]).into()
            }
            Type::Char => self.pick(CHARACTERS).into(),
            Type::String => self.pick(STRINGS).into(),
            Type::Bool | Type::Unit => self.construct(of, None),
            Type::Tag => match self.below(3) {
                0 => format!("(`Cat {})", self.pattern(&Type::Int, depth, bound)),
                1 => format!("(`Dog {})", self.patterns(&[Type::Char, Type::Bool], depth, bound)),
                _ => self.pick(&["`Ant", "(`Zebra | `bee)"]).into(),
            },
            Type::Variant(index) => match self.pick(&self.types.variants[*index].clone()) {
                (name, _) if self.chance(0.15) => format!("({name} _)"),
                (name, Payload::Positional(parts)) if parts.is_empty() => name,
                (name, Payload::Positional(parts)) => {
                    format!("({name} {})", self.patterns(&parts, depth, bound))
                }
                (name, Payload::Inline(fields)) => {
                    format!("({name} {})", self.field_patterns(fields, depth, bound))
                }
            },
            Type::Record(index) => {
                self.field_patterns(self.types.records[*index].clone(), depth, bound)
            }
            Type::List(item) if self.chance(0.5) => {
                format!(
                    "({} :: {})",
                    self.pattern(item, depth, bound),
                    self.pattern(of, depth, bound)
                )
            }
            Type::List(item) => {
                format!("[{}]", self.several(0, 2, |it| it.pattern(item, depth, bound)).join("; "))
            }
            Type::Option(_) if self.chance(0.3) => "None".into(),
            Type::Option(item) => format!("(Some {})", self.pattern(item, depth, bound)),
            Type::Tuple(parts) => self.patterns(parts, depth, bound),
            Type::Lazy(item) => format!("(lazy {})", self.pattern(item, depth + 1, bound)),
            Type::Function(..) => "_".into(),
        }
    }

    fn patterns(&mut self, parts: &[Type], depth: usize, bound: &mut Bindings) -> String {
        format!("({})", joined(parts.iter().map(|part| self.pattern(part, depth, bound)), ", "))
    }

    fn field_patterns(&mut self, fields: Fields, depth: usize, bound: &mut Bindings) -> String {
        let mut fields = self.shuffled(fields);
        fields.truncate(1 + self.below(3));
        let patterns = fields.into_iter().map(|(name, of)| {
            if self.chance(0.3) && bound.iter().all(|(taken, _)| *taken != name) {
                bound.push((name.clone(), of));
                return name;
            }
            format!("{name} = {}", self.pattern(&of, depth, bound))
        });
        format!("{{ {}; _ }}", joined(patterns, "; "))
    }
}
