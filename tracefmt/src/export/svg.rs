//! A picture as SVG. All text is in a monospaced font, so its width is known without measuring.

use amort_machine::source::escape_xml;
use unicode_width::UnicodeWidthStr;

use super::Picture;
use super::boxes::{Kind, Link, Node, TOUCHED};
use super::layout::{Block, Route, arrange};

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
const FONT_SIZE: f64 = 13.0;
const SMALL_FONT_SIZE: f64 = 11.0;
/// A character's width, over the font's size.
const ADVANCE: f64 = 0.605;
const LINE_HEIGHT: f64 = 18.0;
const PADDING: f64 = 7.0;
const MARGIN: f64 = 14.0;
/// The room above a cell's box, for its pointer and balance.
const HEADING: f64 = 15.0;

const INK: &str = "#1f2328";
const FAINT: &str = "#59636e";
const BALANCE: &str = "#a33b00";

impl Picture {
    /// A document that stands alone.
    pub fn svg(&self) -> String {
        let (mut arrows, mut links) = (Vec::new(), Vec::new());
        for (from, node) in self.nodes.iter().enumerate() {
            for (line, arrow) in node.arrows().filter(|(_, arrow)| arrow.to != from) {
                let to = (arrow.to, middle_of_line(&self.nodes[arrow.to], 0));
                arrows.push(((from, middle_of_line(node, line)), to));
                links.push(arrow.link);
            }
        }
        let mut blocks: Vec<_> = self.nodes.iter().map(block).collect();
        let routes = arrange(&mut blocks, &arrows);

        let lowest = routes.iter().flat_map(|route| &route.stretches).map(|stretch| stretch.2);
        let bottom = blocks.iter().map(|it| it.y + it.height).chain(lowest).fold(0.0, f64::max);
        let captions = self.caption.iter().map(|line| text_width(line, SMALL_FONT_SIZE));
        let right = blocks.iter().map(|it| it.x + it.width).chain(captions).fold(0.0, f64::max);
        let baseline = |line: usize| bottom + PADDING + LINE_HEIGHT * line as f64;
        let (width, height) = (right + 2.0 * MARGIN, baseline(self.caption.len()) + 2.0 * MARGIN);

        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="{FONT_SIZE}" fill="{INK}" xml:space="preserve">"#
            ),
            format!("<title>{}</title>", escape_xml(&self.title)),
            format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
            format!(r#"<g transform="translate({MARGIN} {MARGIN})">"#),
        ];
        parts.extend(routes.iter().zip(links).map(|(route, link)| draw_arrow(route, link)));
        parts.extend(self.nodes.iter().zip(&blocks).map(|(node, block)| draw_node(node, block)));
        let captions = (1..).zip(&self.caption);
        parts.extend(captions.map(|(at, line)| small_text(0.0, baseline(at), FAINT, line)));
        parts.join("\n") + "\n</g>\n</svg>\n"
    }
}

fn text_width(text: &str, size: f64) -> f64 {
    (text.width() as f64 * size * ADVANCE).ceil()
}

fn top_of_box(node: &Node) -> f64 {
    if node.cell.is_some() { HEADING } else { 0.0 }
}

fn middle_of_line(node: &Node, line: usize) -> f64 {
    let padding = if node.kind == Kind::Name { 0.0 } else { PADDING };
    top_of_box(node) + padding + LINE_HEIGHT * (line as f64 + 0.5)
}

fn block(node: &Node) -> Block {
    let heading = node.cell.map_or(String::new(), |cell| format!("{cell} {}", node.balance));
    let lines = node.lines.iter().map(|line| text_width(&line.text, FONT_SIZE) + 2.0 * PADDING);
    Block {
        width: lines.fold(text_width(&heading, SMALL_FONT_SIZE), f64::max),
        height: middle_of_line(node, node.lines.len() - 1) + middle_of_line(node, 0)
            - top_of_box(node),
        is_label: node.kind == Kind::Name,
        ..Block::default()
    }
}

fn draw_node(node: &Node, &Block { x, y, width, height, .. }: &Block) -> String {
    let mut parts = vec!["<g>".to_owned()];
    if node.kind != Kind::Name {
        let (top, height) = (y + top_of_box(node), height - top_of_box(node));
        let (fill, radius) = (node.kind.fill(), if node.kind.is_thunk() { 10 } else { 0 });
        let (stroke, weight) = match node.kind {
            _ if node.is_touched => (TOUCHED, 3.0),
            Kind::Value => (FAINT, 0.8),
            _ => (INK, 1.4),
        };
        parts.push(format!(
            r#"<rect x="{x}" y="{top}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="{stroke}" stroke-width="{weight}"/>"#
        ));
    }
    if let Some(cell) = node.cell {
        let baseline = y + HEADING - 5.0;
        parts.push(small_text(x, baseline, FAINT, &cell.to_string()));
        if !node.balance.is_empty() {
            let start = x + width - text_width(&node.balance, SMALL_FONT_SIZE);
            parts.push(small_text(start, baseline, BALANCE, &node.balance));
        }
    }
    for (at, line) in node.lines.iter().enumerate() {
        // Not every viewer keeps leading spaces.
        let text = line.text.trim_start();
        let indent = text_width(&line.text[..line.text.len() - text.len()], FONT_SIZE);
        let (x, y) = (x + PADDING + indent, y + middle_of_line(node, at) + 4.5);
        parts.push(format!(r#"<text x="{x}" y="{y}">{}</text>"#, escape_xml(text)));
    }
    parts.concat() + "</g>"
}

fn small_text(x: f64, y: f64, colour: &str, text: &str) -> String {
    let text = escape_xml(text);
    format!(r#"<text x="{x}" y="{y}" font-size="{SMALL_FONT_SIZE}" fill="{colour}">{text}</text>"#)
}

fn draw_arrow(route: &Route, link: Link) -> String {
    const HEAD: f64 = 8.0;
    let mut stretches = route.stretches.clone();
    if route.is_backwards {
        stretches.reverse();
        stretches.iter_mut().for_each(|(from, to, _)| std::mem::swap(from, to));
    }
    let (_, tip, level) = stretches[stretches.len() - 1];
    let base = if route.is_backwards { tip + HEAD } else { tip - HEAD };
    if let Some(last) = stretches.last_mut() {
        (last.0, last.1) = (last.0 + base - tip, base);
    }
    let mut path = format!("M{} {}H{}", stretches[0].0, stretches[0].2, stretches[0].1);
    for (&(_, x, y), &(from, to, next)) in stretches.iter().zip(&stretches[1..]) {
        let middle = (x + from) / 2.0;
        path += &format!("C{middle} {y} {middle} {next} {from} {next}H{to}");
    }
    let dashes = match link {
        Link::Field => "",
        Link::Name => r#" stroke-dasharray="5 3""#,
        Link::Heir => r#" stroke-dasharray="9 3 2 3""#,
        Link::Locked => r#" stroke-dasharray="2 3""#,
    };
    let colour = link.colour();
    format!(
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.2"{dashes}/><path d="M{tip} {level}L{base} {}v7z" fill="{colour}"/>"#,
        level - 3.5
    )
}
