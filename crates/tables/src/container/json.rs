//! JSON: each list of records, list of rows, or set of lists of one length is a table, under the keys that lead to it.

use crate::names::Kind;
use crate::value::Value;
use imex_input::delimited::{Gap, Line};
use imex_input::yaml::Node;
use std::collections::HashMap;

/// A key, and one value or a list of them.
#[derive(Clone)]
struct Column<'a> {
    name: String,
    values: &'a [Node],
}

fn text(node: &Node) -> String {
    node.text().unwrap_or_default().replace(char::is_control, " ")
}

fn is_value(node: &Node) -> bool {
    node.text().is_ok()
}

/// The items of a list of several values.
fn values(node: &Node) -> Option<&[Node]> {
    node.list().ok().filter(|items| items.len() > 1 && items.iter().all(is_value))
}

fn entries(node: &Node) -> impl Iterator<Item = (String, &Node)> + Clone {
    node.entries().into_iter().flatten().map(|(key, value)| (text(key), value))
}

fn has_step(node: &Node, holds: impl Fn(&Node) -> bool) -> bool {
    entries(node).any(|(key, value)| Kind::of(&key).is_step() && holds(value))
}

/// Every value in a record, under the keys and the places that lead to it.
fn flattened(name: String, node: &Node, into: &mut Vec<(String, String)>) {
    let below = |key: String| if name.is_empty() { key } else { format!("{name} {key}") };
    if is_value(node) {
        into.push((name.clone(), text(node)));
    }
    entries(node).for_each(|(key, value)| flattened(below(key), value, into));
    let items = node.list().into_iter().flatten().zip(1..);
    items.for_each(|(item, place): (_, usize)| flattened(below(place.to_string()), item, into));
}

/// Whether a value is one run: it has a step of its own, or else no list.
fn is_record(node: &Node) -> bool {
    fn is_flat(node: &Node) -> bool {
        is_value(node) || (node.is_map() && entries(node).all(|(_, value)| is_flat(value)))
    }
    node.is_map() && (has_step(node, is_value) && !has_step(node, |value| values(value).is_some()) || is_flat(node))
}

#[derive(Default)]
struct Tables(Vec<Line<'static>>);

impl Tables {
    /// Each row has its line. The `labels` are single values around the table, and become columns of it.
    fn add(&mut self, path: &str, labels: &[Column], names: Vec<String>, rows: Vec<(usize, Vec<String>)>) {
        let Some(&(first, _)) = rows.first() else { return };
        let labels = Vec::from_iter(labels.iter().filter(|label| !names.contains(&label.name)));
        self.0.extend((!path.is_empty()).then(|| Line::of_cells(first, &[path.trim()], Gap::EmptyLine)));
        let names = Vec::from_iter(labels.iter().map(|label| label.name.clone()).chain(names));
        self.0.extend((!names.is_empty()).then(|| Line::of_cells(first, &names, Gap::EmptyLine)));
        for (line, cells) in rows {
            let cells = Vec::from_iter(labels.iter().map(|label| text(&label.values[0])).chain(cells));
            self.0.push(Line::of_cells(line, &cells, Gap::None));
        }
    }

    /// A record that stands under a key has that in a first column, with the name `keys`.
    fn add_records<'a>(
        &mut self,
        path: &str,
        labels: &[Column],
        keys: &str,
        records: impl Iterator<Item = (Option<String>, &'a Node)>,
    ) {
        let (mut names, mut rows) = (Vec::<String>::new(), Vec::new());
        for (key, record) in records {
            let mut cells = Vec::from_iter(key.map(|key| (keys.to_owned(), key)));
            let name = if path.is_empty() { "value" } else { path.trim() };
            flattened(if record.is_map() { String::new() } else { name.into() }, record, &mut cells);
            let mut row = Vec::new();
            for (name, cell) in cells {
                let at = names.iter().position(|known| *known == name).unwrap_or(names.len());
                names.extend((at == names.len() && at < MOST_NAMES).then_some(name));
                row.resize(row.len().max(at + 1), String::new());
                row[at] = cell;
            }
            rows.push((record.line(), row));
        }
        self.add(path, labels, names, rows);
    }

    fn add_columns(&mut self, path: &str, labels: &[Column], columns: &[Column]) {
        let Some(length) = columns.iter().map(|column| column.values.len()).max() else { return };
        // Rates are one fewer than their errors. A list of any other length is a setting.
        let fits = |column: &&Column| column.values.len() + usize::from(Kind::of(&column.name) == Kind::Rate) >= length;
        let columns = Vec::from_iter(columns.iter().filter(fits));
        let row = |row: usize| {
            let cells =
                columns.iter().map(|column| column.values.get((row + column.values.len()).wrapping_sub(length)));
            (
                cells.clone().flatten().map(Node::line).max().unwrap_or(1),
                cells.map(|cell| cell.map(text).unwrap_or_default()).collect(),
            )
        };
        self.add(
            path,
            labels,
            columns.iter().map(|column| column.name.clone()).collect(),
            (0..length).map(row).collect(),
        );
    }

    /// `outer` has the labels and the list of steps from the maps around this value.
    fn visit<'a>(&mut self, node: &'a Node, path: &str, outer: &[Column<'a>], header: Option<&[Node]>) {
        let is_label = |column: &Column| column.values.len() == 1;
        let mut labels = Vec::from_iter(outer.iter().filter(|column| is_label(column)).cloned());
        if let Ok(items) = node.list() {
            if items.iter().all(is_record) {
                self.add_records(path, &labels, "", items.iter().map(|item| (None, item)));
            } else if items.iter().all(|item| values(item).is_some()) {
                let row = |item: &Node| (item.line(), item.none_or_many().iter().map(text).collect());
                let names = header.into_iter().flatten().map(text).collect();
                self.add(path, &[], names, items.iter().map(row).collect());
            } else {
                items.iter().zip(1..).for_each(|(item, place): (_, usize)| {
                    self.visit(item, &format!("{path} item {place}"), outer, None)
                });
            }
            return;
        }
        let members = entries(node);
        let is_numbered =
            |node: &Node| entries(node).count() > 1 && entries(node).all(|(key, _)| Value::of(&key).is_number());
        let is_series = |node: &Node| is_numbered(node) && entries(node).all(|(_, value)| is_value(value));
        if is_series(node)
            || (members.clone().count() > 1 && members.clone().all(|(_, value)| is_record(value) && !is_series(value)))
        {
            return self.add_records(path, &labels, "", members.map(|(key, value)| (Some(key), value)));
        }
        let (mut columns, mut series) = (Vec::new(), Vec::new());
        for (name, value) in members.clone() {
            let is_named_label = Kind::of(&name).is_group() || Kind::of(&name) == Kind::Epsilon;
            match values(value) {
                Some(values) => columns.push(Column { name, values }),
                None if is_value(value) && is_named_label => {
                    labels.push(Column { name, values: std::slice::from_ref(value) })
                }
                None if is_series(value) => series.push((name, value)),
                None => {}
            }
        }
        // pandas writes each column as a map from the numbers of its rows.
        if series.iter().any(|(name, _)| Kind::of(name).is_step()) {
            let by_key = Vec::from_iter(series.iter().map(|(_, column)| HashMap::<_, _>::from_iter(entries(column))));
            let row = |(key, first): (String, &Node)| {
                let cells = by_key.iter().map(|column| column.get(&key).map(|value| text(value)).unwrap_or_default());
                (first.line(), cells.collect())
            };
            return self.add(
                path,
                &labels,
                series.iter().map(|(name, _)| name.clone()).collect(),
                entries(series[0].1).map(row).collect(),
            );
        }
        let is_step = |column: &&Column| !is_label(column) && Kind::of(&column.name).is_step();
        let own = Vec::from_iter(columns.iter().filter(is_step).cloned());
        let steps = if own.is_empty() { outer.iter().filter(is_step).cloned().collect() } else { own };
        columns.retain(|column| !is_step(&column) && !HEADERS.contains(&column.name.as_str()));
        if !columns.is_empty() {
            self.add_columns(path, &labels, &[&steps[..], &columns].concat());
        }
        let (outer, header) = ([labels, steps].concat(), HEADERS.iter().find_map(|key| values(node.peek(key)?)));
        for (key, value) in members.filter(|(_, value)| !is_value(value) && values(value).is_none()) {
            self.visit(value, &format!("{path} {key}"), &outer, header);
        }
    }
}

/// Where a list of rows may have the names of its columns.
const HEADERS: [&str; 3] = ["columns", "header", "headers"];
/// No table has more columns, and the keys of a record are not searched for more.
const MOST_NAMES: usize = 200;

/// `None` if the tree holds no table.
pub(super) fn lines(tree: &Node) -> Option<Vec<Line<'static>>> {
    let mut tables = Tables::default();
    tables.visit(tree, "", &[], None);
    Some(tables.0).filter(|lines| !lines.is_empty())
}
