//! Jupyter notebooks: what their cells have printed or shown, and their Markdown. Their code is not read.

use super::{html, text};
use imex_input::delimited::{Gap, Line};
use imex_input::encoding::with_plain_spaces;
use imex_input::yaml::Node;

/// The forms in which an output may be stored, from the one that is easiest to read.
const FORMS: [&str; 4] = ["text/html", "text/markdown", "text/latex", "text/plain"];

/// The text of a value that holds one string, or one for each line.
fn joined(node: &Node) -> String {
    with_plain_spaces(&String::from_iter(node.none_or_many().iter().filter_map(|line| line.text().ok())))
        .replace('\r', "")
}

fn shown(output: &Node) -> Option<&Node> {
    let forms = FORMS.iter().filter_map(|form| Some((form, output.peek("data")?.peek(form)?)));
    let mut readable = forms.filter(|(form, node)| **form != FORMS[0] || html::is_page(&joined(node)));
    output.peek("text").or_else(|| readable.next().map(|(_, node)| node))
}

pub(super) fn lines(notebook: &Node) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for cell in notebook.peek("cells").into_iter().flat_map(Node::none_or_many) {
        let is_prose = cell.peek("cell_type").is_some_and(|kind| kind.text() == Ok("markdown"));
        let outputs = cell.peek("outputs").into_iter().flat_map(Node::none_or_many).filter_map(shown);
        for (index, node) in cell.peek("source").filter(|_| is_prose).into_iter().chain(outputs).enumerate() {
            let strings = node.none_or_many();
            for (place, line) in text::lines(&joined(node)).1.into_iter().enumerate() {
                let number = strings.get(line.number - 1).or(strings.last()).map_or(node.line(), Node::line);
                lines.push(Line { number, gap: if index + place == 0 { Gap::EmptyLine } else { line.gap }, ..line });
            }
        }
    }
    lines
}
