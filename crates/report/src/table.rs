//! A table of text, which each format sets in its own way.

/// Cells of text under a header.
pub struct Table {
    /// What it holds; empty if its columns say that.
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>, rows: Vec<Vec<String>>) -> Self {
        Self { title: String::new(), header: header.into_iter().map(|name| name.to_string()).collect(), rows }
    }

    /// The same without the columns that are empty in every row.
    pub fn trimmed(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Aligned in columns, for a terminal.
    pub fn plain(&self) -> String {
        let lines: Vec<&Vec<String>> = [&self.header].into_iter().chain(&self.rows).collect();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(200);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        let line = |cells: &&Vec<String>| {
            cells
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:width$}  "))
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        let title = (!self.title.is_empty()).then(|| format!("\n{}", self.title));
        Vec::from_iter(title.into_iter().chain(lines.iter().map(line))).join("\n")
    }
}
