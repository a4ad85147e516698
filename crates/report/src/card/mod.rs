//! The report card of a scheme: its orders on several problems, from each kind of data, in one table and on one page.

mod cell;
mod problem;
mod sentence;

use crate::figures::chart::{Figure, Panel};
use crate::figures::convergence;
use crate::figures::page::{self, Rendered};
use crate::html;
use crate::markup::{latex, xml};
use crate::table::Table;
use cell::Cell;
use imex_input::Result;
use imex_orders::stored;
use imex_orders::stored::table::File;
use imex_orders::style::Style;
use imex_orders::verdict::{Judged, Verdict};
pub use problem::Problem;
use problem::{DATA, FIELDS};

pub const PAGE: &str = "report.html";
const TABLE: &str = "orders.csv";
const SENTENCE: &str = "sentence.tex";
const FIGURES: [&str; 2] = ["errors", "uniform"];

pub struct Card<'a> {
    pub scheme: &'a str,
    /// The classical order.
    pub order: usize,
    pub problems: Vec<Problem<'a>>,
    /// What the coefficients say of the uniform order.
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
}

/// All that a card may write, with these further figures.
pub fn file_names(figures: &[&str]) -> impl Iterator<Item = String> {
    let pictures = FIGURES.iter().chain(figures).flat_map(|name| page::file_names(name, 1, &Style::default()));
    [PAGE, TABLE, SENTENCE].map(String::from).into_iter().chain(pictures)
}

impl Card<'_> {
    /// The worst one of all fields after the layer.
    pub fn verdict(&self) -> Option<Verdict> {
        self.problems.iter().filter_map(|problem| problem.judged().verdict).max()
    }

    fn title(&self) -> String {
        format!("Uniform order of {}, which has classical order {}", self.scheme, self.order)
    }

    fn sentence(&self) -> String {
        sentence::of(self.scheme, self.order, &self.problems)
    }

    fn table(&self) -> Table {
        let row = |problem: &Problem, fields: usize| {
            let first = problem.case(fields, 0);
            let computed = first.info.computed_order.map_or("none".into(), |order| order.judged.to_string());
            let orders = (0..DATA.len()).map(|data| Cell::of(problem.case(fields, data)).to_string());
            let verdict = [first.expectation(), first.verdict_name().into()]
                .map(|text| if fields == 0 { text } else { String::new() });
            [problem.key.into(), FIELDS[fields].into(), computed].into_iter().chain(orders).chain(verdict).collect()
        };
        Table::new(
            [&["problem", "fields", "computed"][..], &DATA, &["expected", "verdict"]].concat(),
            self.problems.iter().flat_map(|problem| [0, 1].map(|fields| row(problem, fields))).collect(),
        )
        .trimmed()
    }

    /// Why a verdict is no pass, a run broke, or an order is in doubt.
    fn notes(&self) -> Vec<String> {
        let of_case = |problem: &Problem, case: &Judged| {
            let is_plain = case.verdict.is_none_or(|verdict| verdict == Verdict::Pass) && Cell::of(case).is_clear();
            let reasons = case.reason.iter().filter(|_| !is_plain).chain(&case.cautions);
            Vec::from_iter(reasons.map(|reason| format!("{}, {}: {reason}", problem.key, case.info.name)))
        };
        let of_problem = |problem: &Problem| {
            // What breaks one case mostly breaks them all, so only the first is explained.
            let is_broken = |case: &&Judged| matches!(Cell::of(case), Cell::Broken(_) | Cell::Refuted);
            let sound = problem.cases.iter().filter(|case| !is_broken(case));
            let told = problem.cases.iter().find(is_broken).into_iter().chain(sound);
            let mut notes = Vec::from_iter(told.flat_map(|case| of_case(problem, case)));
            if problem.cases.iter().any(|case| matches!(Cell::of(case), Cell::Unmeasured | Cell::Doubtful { .. })) {
                notes.push(format!("{0}: `studies init verify-{0}` prints this study for you to change", problem.key));
            }
            notes
        };
        self.problems.iter().flat_map(of_problem).collect()
    }

    fn computed_remarks(&self) -> impl Iterator<Item = String> {
        self.remarks.iter().map(|remark| format!("by its coefficients: {remark}"))
    }

    /// For the terminal.
    pub fn plain(&self) -> String {
        let lines = [self.title(), self.table().plain()].into_iter().chain(self.notes()).chain(self.computed_remarks());
        format!("{}\n\n{}\n", Vec::from_iter(lines).join("\n"), self.sentence())
    }

    fn figures(&self) -> Vec<Figure> {
        let titled = |panel, problem: &Problem| Panel { title: problem.description.into(), ..panel };
        let errors =
            self.problems.iter().map(|problem| titled(convergence::against_epsilon(problem.judged(), "Δt"), problem));
        let uniform = self.problems.iter().map(|problem| {
            titled(convergence::against_step(&Vec::from_iter(&problem.cases[..DATA.len()]), "Δt"), problem)
        });
        let figure = |name: &str, title: &str, caption: &str, panels| Figure {
            name: name.into(),
            title: format!("{} {title}", self.scheme),
            caption: caption.into(),
            panels,
        };
        vec![
            figure(
                FIGURES[0],
                "after the initial layer",
                "The error in all fields against ε, with a curve for each step.",
                errors.collect(),
            ),
            figure(
                FIGURES[1],
                "from each kind of data",
                "The maximum over ε of the error in all fields against the step, with the uniform order in brackets.",
                uniform.collect(),
            ),
        ]
    }

    fn page(&self, figures: &[Rendered]) -> String {
        let paragraph = |class: &str, text: &str| format!("<p class=\"{class}\">{}</p>\n", xml(text));
        let mut body = paragraph("sentence", &self.sentence()) + &html::table(&self.table());
        body += "<p>Each order is that of the largest error over ε. <em>Computed</em> is the order after the layer that \
                 follows from the coefficients. A question mark stands behind an order that is in doubt.</p>\n";
        body.extend(self.warnings.iter().chain(&self.notes()).map(|text| paragraph("warning", text)));
        body.extend(self.computed_remarks().map(|remark| paragraph("remark", &remark)));
        body += &html::figures(figures);
        let link = |problem: &Problem| {
            format!("<li><a href=\"{}/{PAGE}\">{}</a></li>\n", problem.key, xml(problem.description))
        };
        body += &format!(
            "<h2>The report of each study</h2>\n<ul>\n{}</ul>\n",
            String::from_iter(self.problems.iter().map(link))
        );
        html::page(&self.title(), &body)
    }

    /// The table and the first figure, for a notebook.
    pub fn fragment(&self) -> Result<String> {
        let paragraphs = [self.sentence()].into_iter().chain(self.warnings.iter().cloned()).chain(self.notes());
        html::fragment(&self.title(), &[self.table()], paragraphs, self.figures().into_iter().next())
    }

    /// A row for each problem, kind of data and choice of fields.
    pub fn orders(&self) -> stored::table::Table {
        let places = (0..FIELDS.len()).flat_map(|fields| (0..DATA.len()).map(move |data| (fields, data)));
        let cases = self.problems.iter().flat_map(|problem| {
            places
                .clone()
                .map(move |(fields, data)| ([problem.key, DATA[data], FIELDS[fields]], problem.case(fields, data)))
        });
        stored::write::labelled_orders(TABLE, ["problem", "data", "fields"], &Vec::from_iter(cases))
    }

    /// The page, the table, the sentence and the figures, with these `further` ones.
    pub fn files(&self, further: Vec<Figure>) -> Result<Vec<File>> {
        let figures = page::render(self.figures().into_iter().chain(further).collect(), &Style::default())?;
        let texts = [
            self.orders().csv()?,
            File::new(PAGE, self.page(&figures)),
            File::new(SENTENCE, latex(&self.sentence()) + "\n"),
        ];
        Ok(texts.into_iter().chain(figures.into_iter().flat_map(Rendered::files)).collect())
    }
}

/// Whether a card would give this case no order, or one with a question mark, though its runs are sound.
pub fn is_in_doubt(case: &Judged) -> bool {
    matches!(Cell::of(case), Cell::Unmeasured | Cell::Doubtful { .. })
}
