//! LaTeX, Markdown and Unicode typography as plain text.

/// Commands that stand for a character.
const SYMBOLS: [(&str, &str); 25] = [
    ("Delta", "Δ"),
    ("varDelta", "Δ"),
    ("triangle", "Δ"),
    ("delta", "δ"),
    ("epsilon", "ε"),
    ("varepsilon", "ε"),
    ("eps", "ε"),
    ("tau", "τ"),
    ("rho", "ρ"),
    ("pi", "π"),
    ("infty", "∞"),
    ("ell", "l"),
    ("times", "×"),
    ("cdot", "×"),
    ("lVert", "‖"),
    ("rVert", "‖"),
    ("Vert", "‖"),
    ("backslash", "\\"),
    ("textbackslash", "\\"),
    ("textendash", "-"),
    ("textemdash", "-"),
    ("dots", "…"),
    ("vdots", "…"),
    ("quad", " "),
    ("qquad", " "),
];
/// Commands that only choose a font, a size or a box, besides those that start with `text` or `math`.
const STYLES: [&str; 24] = [
    "bf",
    "it",
    "rm",
    "tt",
    "sf",
    "em",
    "emph",
    "bm",
    "boldsymbol",
    "bfseries",
    "itshape",
    "underline",
    "num",
    "numprint",
    "tablenum",
    "mbox",
    "makecell",
    "thead",
    "shortstack",
    "left",
    "right",
    "small",
    "displaystyle",
    "operatorname",
];
/// Commands whose argument is no text of the cell.
const UNSEEN: [&str; 10] =
    ["color", "cellcolor", "rowcolor", "textcolor", "phantom", "hphantom", "hspace", "footnote", "tnote", "label"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₋₊";
const DEEPEST: usize = 8;

/// What stands in the braces with which the text starts, and the text after them.
pub(crate) fn group(text: &str) -> Option<(&str, &str)> {
    let inside = text.trim_start().strip_prefix('{')?;
    let mut depth = 0;
    let end = inside.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth < 0
    });
    // Braces that never close take all the rest, so that no text is searched twice.
    Some(end.map_or((inside, ""), |end| (&inside[..end], &inside[end + 1..])))
}

/// The name of the command with which the text starts after its backslash, and the text after that.
pub(crate) fn command(text: &str) -> (&str, &str) {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    text.split_at(if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) })
}

/// The text without the stars, underscores or backticks of Markdown around it.
pub(crate) fn without_emphasis(text: &str) -> &str {
    let inner = ["***", "**", "__", "*", "_", "`"].iter().find_map(|mark| text.strip_prefix(mark)?.strip_suffix(mark));
    inner.filter(|inner| inner.contains(char::is_alphanumeric)).unwrap_or(text)
}

/// `$4.0 \times 10^{-3}$` and `4.0×10⁻³` both come out with `×` and `10^-3`, and `$\Delta t$` as `Δt`.
pub(crate) fn plain(text: &str) -> String {
    let text = without_emphasis(text.trim());
    if text.is_ascii() && !text.contains(['\\', '$', '{', '<', '~']) {
        return text.to_owned();
    }
    let text = text.replace("<sup>", "^").replace("<sub>", "_").replace("</sup>", "").replace("</sub>", "");
    let mut result = String::new();
    let mut was_raised = false;
    for c in without_commands(&text, 0).chars() {
        let digit =
            |script: &str| script.chars().position(|other| other == c).map(|at| char::from(b"0123456789-+"[at]));
        result.extend((digit(SUPERSCRIPTS).is_some() && !was_raised).then_some('^'));
        was_raised = digit(SUPERSCRIPTS).is_some();
        result.push(digit(SUPERSCRIPTS).or(digit(SUBSCRIPTS)).unwrap_or(match c {
            '−' | '–' | '—' | '‐' => '-',
            '·' | '⋅' => '×',
            '∆' => 'Δ',
            'ϵ' => 'ε',
            other => other,
        }));
    }
    Vec::from_iter(result.split_whitespace()).join(" ")
}

/// Plain text for a figure, in which `L^2` is `L²`.
pub(crate) fn with_superscripts(text: &str) -> String {
    let mut parts = text.split('^');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |raised, part| {
        let superscript = |digit: char| SUPERSCRIPTS.chars().nth(digit.to_digit(10)? as usize);
        match String::from_iter(part.chars().map_while(superscript)) {
            power if power.is_empty() => raised + "^" + part,
            power => raised + &power + &part[power.chars().count()..],
        }
    })
}

fn without_commands(mut text: &str, depth: usize) -> String {
    let mut result = String::new();
    while let Some(at) = text.find(['\\', '$', '{', '}', '~']) {
        result += &text[..at];
        let (mark, rest) = (&text[at..=at], &text[at + 1..]);
        text = rest;
        if mark != "\\" {
            result.extend((mark == "~").then_some(' '));
            continue;
        }
        let (name, rest) = command(rest);
        text = rest;
        let mut two_arguments = |between: &str| {
            let (first, rest) = (depth < DEEPEST).then(|| group(rest))??;
            let (second, rest) = group(rest).unwrap_or(("", rest));
            text = rest;
            Some([first, second].map(|argument| without_commands(argument, depth + 1)).join(between))
        };
        match (name, SYMBOLS.iter().find(|(known, _)| *known == name)) {
            (_, Some((_, symbol))) => {
                result += symbol;
                text = if *symbol == "Δ" { rest.trim_start() } else { rest };
            }
            ("frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac", _) => result.extend(two_arguments("/")),
            ("diagbox" | "backslashbox", _) => result.extend(two_arguments("\\")),
            ("(" | ")" | "," | "!", _) => {}
            (";" | ":" | "\\", _) => result.push(' '),
            ("|", _) => result.push('‖'),
            ("_" | "%" | "#" | "&" | "$" | "{" | "}", _) => result += name,
            _ if UNSEEN.contains(&name) => text = group(rest).map_or(rest, |(_, rest)| rest),
            _ if STYLES.contains(&name) || name.starts_with("text") || name.starts_with("math") => {}
            // It may be no command at all, as in the corner `eps\dt`.
            _ => result.extend(["\\", name]),
        }
    }
    result + text
}
