//! The two curves as SVG.

use std::error::Error;

use amort_machine::claims::Growth;
use amort_machine::source::printable;
use plotters::prelude::*;

use crate::render::grouped;

/// Blue and vermilion, which most people can tell apart.
const COLOURS: [RGBColor; 2] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0)];
/// The most labels that fit under the plot.
const MAX_TICKS: usize = 11;

/// Both axes are logarithmic if the costs span a wide range; otherwise only that of n is.
pub fn svg(name: &str, growth: &Growth) -> Result<String, Box<dyn Error>> {
    let greatest = growth.points.iter().map(|point| point.amortised()[1]).fold(1.0, f64::max);
    let is_wide = greatest > 100.0;
    let height = |cost: f64| if is_wide { cost.max(1.0).log10() } else { cost };
    let powers: Vec<_> = growth.points.iter().map(|point| point.steps.ilog2()).collect();
    let first = powers.first().copied().unwrap_or(0);
    let last = powers.last().copied().unwrap_or(0).max(first + 1);
    // Left to choose the ticks of an integer axis, plotters never returns when asked for no minor ones.
    let ticks = powers.iter().copied().rev().step_by(powers.len().div_ceil(MAX_TICKS).max(1));
    let across = (first..last).with_key_points(ticks.collect());
    let top = if is_wide { height(greatest).ceil() } else { 1.25 * greatest };

    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (760, 460)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(format!("Amortised cost in the claim “{}”", printable(name)), ("sans-serif", 22))
        .margin(24)
        .margin_right(48)
        .x_label_area_size(48)
        .y_label_area_size(72)
        .build_cartesian_2d(across, 0.0..top)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 15))
        .x_desc("n, the operations in a usage")
        .y_desc("worst real cost ÷ n")
        .y_labels(if is_wide { top as usize + 1 } else { 8 })
        .x_label_formatter(&|power| grouped(1_u64 << power))
        .y_label_formatter(&|&at| {
            if is_wide { grouped(10_f64.powf(at).round() as u64) } else { format!("{at:.1}") }
        })
        .draw()?;
    let labels = [
        format!("in sequence: {}", super::names(growth)[0]),
        format!("with reuse: {}", super::names(growth)[1]),
    ];
    // The second curve is thinner, so that the first shows where they coincide.
    for (column, (label, width)) in labels.into_iter().zip([5, 2]).enumerate() {
        let style = COLOURS[column].stroke_width(width);
        let costs = growth.points.iter().map(|point| height(point.amortised()[column]));
        chart
            .draw_series(LineSeries::new(powers.iter().copied().zip(costs), style))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 16))
        .background_style(WHITE)
        .draw()?;
    area.present()?;
    drop((chart, area));
    Ok(text)
}
