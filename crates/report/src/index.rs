//! An index of several results folders, as a web page and as Markdown for GitHub.

use crate::markup::{markdown, markdown_list, markdown_table, xml};
use crate::{html, summary};
use imex_input::Result;
use imex_orders::results::Results;
use imex_orders::stored::table::File;
use imex_orders::verdict::{self, Judged};

const TITLE: &str = "Results";
const MARK: &str = "<!-- Written by `studies index`. -->\n";
const MARKDOWN: &str = "README.md";
const PAGE: &str = "index.html";
pub const NAMES: [&str; 2] = [MARKDOWN, PAGE];

/// Studies that belong together.
pub struct Section {
    /// `None` if the index has no other section.
    pub title: Option<String>,
    /// Whether each study is shown by its figure of errors, and not as a line in a list.
    pub shows_figures: bool,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// The name of its folder.
    pub folder: String,
    /// What it shows; `None` to take the study's title.
    pub remark: Option<String>,
    pub results: Results,
}

/// Whether `text` is what this module wrote as the file `name`. Both files say so before any text of a user's.
pub fn is_ours(name: &str, text: &str) -> bool {
    let start = if name == PAGE { format!("<h1>{TITLE}</h1>\n{MARK}") } else { MARK.to_owned() };
    text.split_once("<body>\n").map_or(text, |(_, body)| body).starts_with(&start)
}

fn in_link(name: &str) -> String {
    name.bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
                char::from(byte).into()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}

/// The same part of both files.
#[derive(Default)]
struct Text {
    markdown: String,
    html: String,
}

impl Text {
    fn heading(&mut self, title: &str) {
        self.markdown += &format!("\n## {}\n", markdown(title));
        self.html += &format!("<h2>{}</h2>\n", xml(title));
    }

    fn figure(&mut self, entry: &Entry, cases: &[Judged]) {
        let (link, (worst, counts), remark) = (in_link(&entry.folder), html::tally(cases), entry.remark());
        let pictures = || entry.pictures().filter(|file| *file == "errors.png").chain(entry.pictures());
        if let Some(picture) = pictures().next().map(|file| in_link(file)) {
            self.markdown += &format!("\n![{}]({link}/{picture})\n", markdown(&entry.results.provenance.title));
            self.html += &format!("<figure><img alt=\"{}\" src=\"{link}/{picture}\"></figure>\n", xml(remark));
        }
        self.markdown += &format!("\n[{}]({link}/): {} ({counts})\n", markdown(&entry.folder), markdown(remark));
        self.html += &format!("<p>{}: {} (<span class=\"{worst}\">{counts}</span>)</p>\n", entry.anchor(), xml(remark));
    }

    fn list(&mut self, entries: &[(&Entry, Vec<Judged>)]) {
        self.markdown += "\n| study | what it shows | verdicts |\n| --- | --- | --- |\n";
        self.html += "<div class=\"scroll\"><table>\n<tr><th>study</th><th>verdicts</th><th>what it shows</th></tr>\n";
        for (entry, cases) in entries {
            let (link, (worst, counts), remark) = (in_link(&entry.folder), html::tally(cases), entry.remark());
            self.markdown += &format!("| [{}]({link}/) | {} | {counts} |\n", markdown(&entry.folder), markdown(remark));
            self.html += &format!(
                "<tr><td>{}</td><td class=\"{worst}\">{counts}</td><td>{}</td></tr>\n",
                entry.anchor(),
                xml(remark)
            );
        }
        self.html += "</table></div>\n";
    }

    fn details(&mut self, entry: &Entry, cases: &[Judged]) {
        let (link, title, tables) = (in_link(&entry.folder), &entry.results.provenance.title, summary::tables(cases));
        let pictures: Vec<String> =
            entry.pictures().map(|file| format!("[{}]({link}/{})", markdown(file), in_link(file))).collect();
        self.markdown += &format!("\n### {}\n", markdown(title));
        self.markdown.extend(tables.iter().map(|table| format!("\n{}", markdown_table(table))));
        self.markdown += &markdown_list(&summary::cautions(cases));
        self.markdown.extend((!pictures.is_empty()).then(|| format!("\nFigures: {}\n", pictures.join(", "))));
        self.html += &format!("<h3><a href=\"{link}/report.html\">{}</a></h3>\n", xml(title));
        self.html.extend(tables.iter().map(html::table).chain([html::cautions(cases)]));
    }
}

impl Entry {
    fn remark(&self) -> &str {
        self.remark.as_ref().unwrap_or(&self.results.provenance.title)
    }

    fn pictures(&self) -> impl Iterator<Item = &String> {
        self.results.provenance.files.iter().filter(|file| file.ends_with(".png"))
    }

    fn anchor(&self) -> String {
        format!("<a href=\"{}/report.html\">{}</a>", in_link(&self.folder), xml(&self.folder))
    }
}

/// An overview by section, and then the tables of every study in the same order.
pub fn files(sections: &[Section]) -> Result<[File; 2]> {
    let (mut overview, mut details) = (Text::default(), Text::default());
    details.heading("The orders of each study");
    for section in sections.iter().filter(|section| !section.entries.is_empty()) {
        let judged = section.entries.iter().map(|entry| Ok((entry, verdict::judge(&entry.results)?)));
        let judged: Vec<(&Entry, Vec<Judged>)> = judged.collect::<Result<_>>()?;
        section.title.iter().for_each(|title| overview.heading(title));
        if section.shows_figures {
            judged.iter().for_each(|(entry, cases)| overview.figure(entry, cases));
        } else {
            overview.list(&judged);
        }
        judged.iter().for_each(|(entry, cases)| details.details(entry, cases));
    }
    let readme = format!(
        "{MARK}# {TITLE}\n{}\nEach folder's `provenance.json` holds the study as it was run, the build and the machine.\n{}",
        overview.markdown, details.markdown
    );
    let page = html::page(TITLE, &format!("{MARK}{}{}", overview.html, details.html));
    Ok([File::new(MARKDOWN, readme), File::new(PAGE, page)])
}
