//! Line plots as SVG. They take their colours from the page, so they follow its theme.

use super::html::{element, text};
use crate::render::grouped;

const LEFT: f64 = 46.0;
const RIGHT: f64 = 22.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 36.0;
const MOST_TICKS: f64 = 5.0;

/// One curve or more, with the same axes.
pub struct Plot {
    pub title: String,
    /// What the horizontal axis counts.
    pub across: &'static str,
    pub curves: Vec<Curve>,
}

pub struct Curve {
    pub label: String,
    pub pen: Pen,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy)]
pub enum Pen {
    Blue,
    Orange,
    Green,
    Purple,
    Dashed,
}

impl Pen {
    fn class(self) -> &'static str {
        match self {
            Pen::Blue => "blue",
            Pen::Orange => "orange",
            Pen::Green => "green",
            Pen::Purple => "purple",
            Pen::Dashed => "dashed",
        }
    }
}

/// A range of values, with the round ones that get a label.
struct Axis {
    is_logarithmic: bool,
    least: f64,
    greatest: f64,
    ticks: Vec<f64>,
}

impl Axis {
    /// From 0, with ticks at intervals of 1, 2 or 5 times a power of ten.
    fn linear(greatest: f64) -> Axis {
        let rough = (greatest / (MOST_TICKS - 1.0)).max(1.0);
        let power = 10_f64.powf(rough.log10().floor());
        let spacing =
            [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0) * power;
        let ticks: Vec<_> =
            (0..=(greatest / spacing) as u32).map(|at| f64::from(at) * spacing).collect();
        Axis { is_logarithmic: false, least: 0.0, greatest: greatest.max(1.0), ticks }
    }

    /// Labelled at powers of `base`.
    fn logarithmic(base: f64, least: f64, greatest: f64) -> Axis {
        let least = least.max(1.0);
        let greatest = greatest.max(least * base);
        let [first, last] = [(least.log(base) - 1e-9).ceil(), (greatest.log(base) + 1e-9).floor()];
        let stride = ((last - first + 1.0) / MOST_TICKS).ceil().max(1.0);
        let powers = (first as i32..=last as i32).step_by(stride as usize);
        Axis {
            is_logarithmic: true,
            least,
            greatest,
            ticks: powers.map(|it| base.powi(it)).collect(),
        }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        let scaled = |it: f64| if self.is_logarithmic { it.max(self.least).ln() } else { it };
        (scaled(value) - scaled(self.least)) / (scaled(self.greatest) - scaled(self.least))
    }
}

impl Plot {
    /// Plots of growth, all on the same logarithmic axes so that their slopes can be compared.
    pub(super) fn growths(plots: &[Plot]) -> impl Iterator<Item = String> {
        let points = || plots.iter().flat_map(Plot::points);
        let least = points().map(|it| it.0).fold(f64::MAX, f64::min);
        let (widest, highest) = greatest(points());
        let across = Axis::logarithmic(2.0, least.min(widest), widest);
        let up = Axis::logarithmic(10.0, 1.0, 1.3 * highest);
        plots.iter().map(move |plot| plot.figure((240.0, 160.0), &across, &up))
    }

    /// On linear axes of its own.
    pub(super) fn linear(&self) -> String {
        let (widest, highest) = greatest(self.points());
        self.figure((400.0, 215.0), &Axis::linear(widest), &Axis::linear(1.05 * highest))
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.curves.iter().flat_map(|curve| curve.points.iter().copied())
    }

    fn figure(&self, (width, height): (f64, f64), across: &Axis, up: &Axis) -> String {
        let (right, bottom) = (width - RIGHT, height - BOTTOM);
        let x = |value| LEFT + across.share(value) * (right - LEFT);
        let y = |value| bottom - up.share(value) * (bottom - TOP);
        let label = |x: f64, y: f64, anchor: &str, words: &str| {
            format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, text(words))
        };
        let mut svg = String::new();
        for &tick in &up.ticks {
            svg += &format!(r#"<path class="grid" d="M{LEFT} {:.1}H{right}"/>"#, y(tick));
            svg += &label(LEFT - 6.0, y(tick) + 4.0, "end", &short(tick));
        }
        for &tick in &across.ticks {
            svg += &format!(r#"<path class="grid" d="M{:.1} {bottom}v4"/>"#, x(tick));
            svg += &label(x(tick), bottom + 16.0, "middle", &short(tick));
        }
        svg += &label((LEFT + right) / 2.0, height - 5.0, "middle", self.across);

        let mut legend = String::new();
        for curve in self.curves.iter().filter(|curve| !curve.points.is_empty()) {
            let class = curve.pen.class();
            // A lone point shows only as a line to itself.
            let points = curve.points.iter().chain(curve.points.last());
            let points: Vec<_> =
                points.map(|it| format!("{:.1},{:.1}", x(it.0), y(it.1))).collect();
            svg += &format!(r#"<polyline class="{class}" points="{}"/>"#, points.join(" "));
            legend += &element("li", class, &text(&curve.label));
        }
        let labels: Vec<_> = self.curves.iter().map(|curve| curve.label.as_str()).collect();
        let description = text(&format!("{} {}", self.title, labels.join("; ")));
        let title = element("figcaption", "", &element("b", "", &text(&self.title)));
        let svg = format!(
            r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="{description}">{svg}</svg>"#
        );
        element("figure", "plot", &(title + &svg + &element("ul", "legend", &legend)))
    }
}

fn greatest(points: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    points.fold((1.0, 1.0), |(widest, highest), (x, y)| (x.max(widest), y.max(highest)))
}

/// A tick's label in at most five characters: `4,096`, `20k`, `1.5M`.
fn short(value: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    match units.into_iter().find(|(unit, _)| value >= *unit && value >= 1e4) {
        _ if value >= 1e15 => format!("{value:.0e}"),
        Some((unit, suffix)) if value < 10.0 * unit => {
            format!("{}{suffix}", (10.0 * value / unit).round() / 10.0)
        }
        Some((unit, suffix)) => format!("{:.0}{suffix}", value / unit),
        None => grouped(value.round() as i64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_few_round_and_inside_the_axis() {
        let labels = |axis: Axis| axis.ticks.into_iter().map(short).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(Axis::linear(0.0)), "0");
        assert_eq!(labels(Axis::linear(408.0)), "0 200 400");
        assert_eq!(labels(Axis::linear(1.9e6)), "0 500k 1M 1.5M");
        assert_eq!(labels(Axis::logarithmic(2.0, 16.0, 4096.0)), "16 64 256 1,024 4,096");
        assert_eq!(labels(Axis::logarithmic(10.0, 1.0, 1.3)), "1 10");
    }
}
