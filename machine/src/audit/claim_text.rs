//! Writes claims about the wrappers.

use super::exceptions::Guard;
use super::interface::Kind;
use super::wrappers::{Wrapper, Wrappers};
use crate::claims::GrowthRate;

/// A claim to write.
#[derive(Clone)]
pub(super) struct ClaimText {
    pub name: &'static str,
    pub is_sequential: bool,
    pub style: Style,
    /// For each function its amortised and worst-case bound, or `None` to leave it out.
    pub bounds: Vec<Option<(GrowthRate, Option<GrowthRate>)>>,
}

/// How a claim knows sizes, and which calls are allowed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Sizes are not known yet, so any integer is allowed.
    Probing,
    /// A call that raises is not allowed.
    Measuring,
    /// The same, and the items of each result are counted.
    Counting,
    /// Only a call that raises what was seen is not allowed.
    Draft,
}

impl ClaimText {
    /// Several claims may have one name, and are then told apart by `number`.
    pub fn text(&self, all: &Wrappers, prefix: &str, number: usize) -> String {
        let mode = if self.is_sequential { " under real sequential" } else { "" };
        let number = if number > 0 { format!("_{}", number + 1) } else { String::new() };
        let mut text = format!(
            "  claim {prefix}{}{number}{mode} {{\n    start {};\n",
            self.name,
            all.start(prefix)
        );
        for wrapper in all.each(prefix) {
            if let Some((costs, worst)) = self.bounds[wrapper.position] {
                text += &format!("    {};\n", self.operation(all, &wrapper, costs, worst));
            }
        }
        text + "  }\n"
    }

    fn operation(
        &self,
        all: &Wrappers,
        wrapper: &Wrapper,
        costs: GrowthRate,
        worst: Option<GrowthRate>,
    ) -> String {
        let (name, parameters) = (&wrapper.name, wrapper.parameters());
        let sizes = parameters.iter().filter(|(_, kind)| *kind == Kind::Version);
        let size = sizes.map(|(name, _)| format!("#{name}")).collect::<Vec<_>>().join(" + ");
        let declared = parameters.iter().map(|(name, kind)| match kind {
            Kind::Version => name.clone(),
            Kind::Index if self.style != Style::Probing => format!("{name}: 0..{size} + 1"),
            _ => format!("{name}: int"),
        });
        let head = format!("{name}({})", declared.collect::<Vec<_>>().join(", "));
        let arguments = parameters.iter().map(|it| &*it.0).collect::<Vec<_>>().join(", ");
        let worst = worst.map_or(String::new(), |rate| format!(" worst {}", bound(rate, &size)));
        let requires = match (self.style == Style::Draft).then(|| all.guard(wrapper)) {
            Some(Guard::Size) => format!(" requires {size} > 0"),
            Some(Guard::Trial) if wrapper.result.is_none() => String::new(),
            Some(Guard::Trial | Guard::IsEmpty) => {
                format!(" requires {}({arguments})", wrapper.guard_name())
            }
            _ => String::new(),
        };
        let bounds = format!("costs {}{worst}", bound(costs, &size));
        let becomes = match wrapper.added() {
            _ if wrapper.result.is_none() => return format!("query {head} {bounds}{requires}"),
            _ if self.style == Style::Counting => {
                format!("{}({name}({arguments}))", Wrappers::counter(0))
            }
            added if size.is_empty() => added.max(0).to_string(),
            0 => size,
            added @ 1.. => format!("{size} + {added}"),
            added => format!("max({size} - {}, 0)", -added),
        };
        let partial = if self.style == Style::Draft { "" } else { " partial" };
        format!("op {head}{partial} {bounds} becomes {becomes}{requires}")
    }
}

fn bound(rate: GrowthRate, size: &str) -> String {
    let (n, logarithm) = (format!("({size} + 1)"), format!("log2({size} + 2)"));
    match rate {
        _ if size.is_empty() => "O(1)".to_owned(),
        GrowthRate::Constant => "O(1)".to_owned(),
        GrowthRate::Logarithmic => format!("O({logarithm})"),
        GrowthRate::SquaredLogarithmic => format!("O({logarithm} * {logarithm})"),
        GrowthRate::SquareRoot => format!("O(square_root({size} + 1))"),
        GrowthRate::Linear => format!("O{n}"),
        GrowthRate::Linearithmic => format!("O({n} * {logarithm})"),
        GrowthRate::Quadratic | GrowthRate::Worse => format!("O({n} * {n})"),
    }
}
