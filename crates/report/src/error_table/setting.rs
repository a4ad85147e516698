//! The tables of errors in LaTeX and in Markdown.

use super::piece::{Band, Piece};
use crate::{markup, math};

/// LaTeX can hold back only so many floats, so a page is made after this many.
const MOST_FLOATS: usize = 16;

/// The user's words as LaTeX. They are text, unless `math` is asked for.
fn in_latex(text: &str, math: bool) -> String {
    let letter = |letter: char| math::command(letter).map_or(letter.into(), |command| format!("{command} "));
    let formula = |formula: &str| format!("${}$", String::from_iter(formula.chars().map(letter)).trim_end());
    if math { math::set(text, markup::latex, formula) } else { markup::latex(text) }
}

fn in_markdown(text: &str, math: bool) -> String {
    // These signs would end a cell, or begin a tag.
    let formula = |formula: &str| {
        let signs = [("\\|", "\\Vert{}"), ("|", "\\vert{}"), ("<", "\\lt{}"), (">", "\\gt{}")];
        format!(
            "${}$",
            signs.iter().fold(formula.to_owned(), |formula, (sign, command)| formula.replace(sign, command))
        )
    };
    if math { math::set(text, markup::markdown, formula) } else { markup::markdown(text) }
}

fn latex_piece(Piece { caption, label, names, bands }: &Piece, math: bool) -> String {
    let set = |text: &String| in_latex(text, math);
    let line = |cells: Vec<String>| format!("    {} \\\\\n", cells.join(" & "));
    let (levels, pairs) =
        (bands[0].level_names.len(), bands.iter().map(|band| band.headings.len()).fold(0, usize::max));
    let header = |Band { level_names, headings, .. }: &Band| {
        let spans = headings.iter().map(|heading| format!("\\multicolumn{{2}}{{c}}{{{}}}", set(heading)));
        let spans = line(vec![String::new(); levels].into_iter().chain(spans).collect());
        let names = line(level_names.iter().chain(headings.iter().flat_map(|_| names)).map(set).collect());
        if headings.iter().all(String::is_empty) { names } else { spans + &names }
    };
    // Bands with the same columns share one header.
    let has_one_header = bands.len() > 1 && bands.iter().all(|band| band.headings == bands[0].headings);
    let (mut blocks, mut title_before) = (Vec::from_iter(has_one_header.then(|| header(&bands[0]))), "");
    for band @ Band { title, lines, .. } in bands {
        let mut block = String::new();
        if title != title_before {
            block += &line(vec![format!("\\multicolumn{{{}}}{{@{{}}l}}{{{}}}", levels + 2 * pairs, set(title))]);
        }
        if !has_one_header {
            blocks.push(std::mem::take(&mut block) + &header(band));
        }
        block.extend(lines.iter().map(|cells| line(cells.iter().map(|cell| markup::latex_cell(cell)).collect())));
        blocks.push(block);
        title_before = title;
    }
    let rules = ["top", "mid", "bottom"]
        .map(|place| format!("\\providecommand{{\\{place}rule}}{{\\hline\\noalign{{\\smallskip}}}}"));
    format!(
        "\\begin{{table}}[htbp]\n  \\centering\\small\\setlength{{\\tabcolsep}}{{5pt}}\n  {}\n  \\caption{{{}}}\n  \\label{{{label}}}\\smallskip\n  \
         \\begin{{tabular}}{{@{{}}{}{}@{{}}}}\n    \\toprule\n{}    \\bottomrule\n  \\end{{tabular}}\n\\end{{table}}\n",
        rules.concat(),
        Vec::from_iter(caption.iter().map(set)).join(" "),
        "r".repeat(levels),
        "l@{\\hspace{6pt}}r".repeat(pairs),
        blocks.join("    \\midrule\n")
    )
}

/// Floats to `\input`. They need no package, and take the rules of booktabs if it is loaded. The cautions stand above as comments.
pub(crate) fn latex(pieces: &[Piece], cautions: &[String], math: bool) -> String {
    let comments: String = cautions.iter().map(|caution| format!("% {}\n", markup::latex(caution))).collect();
    let pages =
        pieces.chunks(MOST_FLOATS).map(|pieces| String::from_iter(pieces.iter().map(|piece| latex_piece(piece, math))));
    comments + &Vec::from_iter(pages).join("\\clearpage\n")
}

pub(crate) fn markdown(pieces: &[Piece], cautions: &[String], math: bool) -> String {
    let set = |text: &String| in_markdown(text, math);
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let mut paragraphs = Vec::new();
    for Piece { caption, label, names: [error, order], bands } in pieces {
        paragraphs.push(format!("<a id=\"{label}\"></a>{}\n", Vec::from_iter(caption.iter().map(set)).join(" ")));
        for Band { title, level_names, headings, lines } in bands {
            let pair = |heading: &String| {
                let about = [error, title, heading].into_iter().filter(|text| !text.is_empty());
                [Vec::from_iter(about.map(set)).join(", "), set(order)]
            };
            let header = Vec::from_iter(level_names.iter().map(set).chain(headings.iter().flat_map(pair)));
            let rule = vec!["---:".to_owned(); header.len()];
            paragraphs.push([header, rule].into_iter().chain(lines.iter().cloned()).map(line).collect());
        }
    }
    paragraphs.join("\n") + &markup::markdown_list(cautions)
}
