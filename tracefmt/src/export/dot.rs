//! A picture in Graphviz's language.

use amort_machine::source::escape_xml;

use super::Picture;
use super::boxes::{Kind, Link, Node, TOUCHED};

impl Picture {
    /// A graph with the boxes and arrows of the [`svg`](Self::svg), for `dot` to lay out.
    pub fn dot(&self) -> String {
        let caption: Vec<_> = self.caption.iter().map(|line| label_text(line)).collect();
        let mut statements = vec![
            "rankdir=LR".to_owned(),
            format!("graph [fontname=Courier, fontsize=10, label=<{}>]", caption.join("<br/>")),
            "node [fontname=Courier, fontsize=12, shape=plain]".to_owned(),
            "edge [arrowsize=0.7]".to_owned(),
        ];
        for (from, node) in self.nodes.iter().enumerate() {
            statements.push(format!("n{from} [label=<{}>]", table(node)));
            statements.extend(node.arrows().map(|(line, arrow)| {
                let style = match arrow.link {
                    Link::Field => "solid",
                    Link::Name | Link::Heir => "dashed",
                    Link::Locked => "dotted",
                };
                let (to, colour) = (arrow.to, arrow.link.colour());
                format!(r#"n{from}:l{line}:e -> n{to} [style={style}, color="{colour}"]"#)
            }));
        }
        format!("digraph heap {{\n  {};\n}}\n", statements.join(";\n  "))
    }
}

/// An HTML-like label, with a port for each line.
fn table(node: &Node) -> String {
    let border = if node.is_touched { 3 } else { u8::from(node.kind != Kind::Name) };
    let colour = if node.is_touched { TOUCHED } else { "black" };
    let corners = if node.kind.is_thunk() { r#" style="rounded""# } else { "" };
    let heading = node.cell.map(|cell| {
        let text = format!("{cell} {}", node.balance);
        format!(r#"<tr><td align="left"><font point-size="9">{}</font></td></tr>"#, text.trim_end())
    });
    let lines = node.lines.iter().enumerate().map(|(at, line)| {
        format!(r#"<tr><td align="left" port="l{at}">{}</td></tr>"#, label_text(&line.text))
    });
    let (fill, rows) = (node.kind.fill(), heading.into_iter().chain(lines).collect::<String>());
    format!(
        r#"<table border="{border}" color="{colour}" bgcolor="{fill}" cellborder="0" cellspacing="0" cellpadding="3"{corners}>{rows}</table>"#
    )
}

/// Graphviz expands `\N` and its like even in these labels, and some releases stumble over `]`.
fn label_text(text: &str) -> String {
    escape_xml(text).replace('\\', "\\\\").replace(']', "&#93;")
}
