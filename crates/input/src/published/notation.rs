//! A constant in LaTeX, Julia, Fortran, C or as printed, rewritten in the syntax of our formulas.

use crate::fault::Refusal;

/// A part of a rewritten formula.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Number(String),
    Name(String),
    /// An operator, a bracket, or a sign that the formula's parser will judge.
    Sign(char),
    /// `√` or `\sqrt`, and `\frac`, before their operands are known.
    Root,
    Fraction,
}

use Piece::{Fraction, Name, Number, Root, Sign};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma \
                     tau upsilon phi chi psi omega";
const VULGAR_FRACTIONS: [(char, &str); 9] = [
    ('½', "12"),
    ('⅓', "13"),
    ('⅔', "23"),
    ('¼', "14"),
    ('¾', "34"),
    ('⅙', "16"),
    ('⅚', "56"),
    ('⅛', "18"),
    ('⅜', "38"),
];
/// Prefixes of modules, and what only converts its last argument to a type.
const MODULES: [&str; 6] = ["np.", "numpy.", "math.", "jnp.", "std::", "Math."];
const CONVERSIONS: [&str; 9] =
    ["SUN_RCONST", "RCONST", "RC", "PetscRealConstant", "convert", "big", "BigFloat", "T", "T2"];
const ROOTS: [&str; 5] = ["PetscSqrtReal", "SUNRsqrt", "dsqrt", "sqrtl", "Sqrt"];
/// Deeper than any coefficient, and shallow enough for the stack.
const MAX_DEPTH: usize = 50;

/// The text with the braces of LaTeX's arguments made round, since YAML takes a brace inside `[…]` for its own.
/// Every character keeps its place.
pub fn without_latex_braces(text: &str) -> String {
    let (mut depth, mut in_command, mut takes_argument) = (0usize, false, false);
    let plain = |c: char| {
        let new = match c {
            '{' if depth > 0 || takes_argument => '(',
            '}' if depth > 0 => ')',
            _ => c,
        };
        depth = if new == c { depth } else { depth + usize::from(new == '(') - usize::from(new == ')') };
        in_command = c == '\\' || (in_command && c.is_ascii_alphabetic());
        takes_argument = in_command || "^_".contains(c) || (new != c && new == ')');
        new
    };
    text.chars().map(plain).collect()
}

/// The text without the `;` with which MATLAB and C end a statement after a bracket. Every other character keeps its place.
pub fn without_statement_ends(text: &str) -> String {
    let plain = |line: &str| {
        let code = line.split(" #").next().unwrap_or_default().trim_end();
        let ends_statement = code.strip_suffix(';').is_some_and(|before| before.trim_end().ends_with([']', '}']));
        if ends_statement { format!("{} {}", &line[..code.len() - 1], &line[code.len()..]) } else { line.to_owned() }
    };
    text.split_inclusive('\n').map(plain).collect()
}

/// One spelling for `γ`, `\gamma` and `gamma`, and for `a₂₁`, `a_{21}` and `a21`.
pub(super) fn plain_name(name: &str) -> String {
    let letter = |c: char| match c {
        'α'..='ω' => GREEK.split_whitespace().nth(c as usize - 'α' as usize).unwrap_or_default().to_owned(),
        '₀'..='₉' => (c as u32 - '₀' as u32).to_string(),
        '\\' | '_' | '{' | '}' | '(' | ')' => String::new(),
        _ => c.into(),
    };
    name.chars().map(letter).collect()
}

fn length_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// The number at the start of the text, and its length with any suffix that names its type.
fn number(text: &str) -> (Piece, usize) {
    let mantissa = length_of(text, |c| c.is_ascii_digit() || c == '.');
    let exponent =
        text[mantissa..].strip_prefix(['e', 'E', 'd', 'D']).map(|rest| rest.trim_start_matches(['+', '-', '−']));
    let end = match exponent {
        Some(digits) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
            text.len() - digits.len() + length_of(digits, |c| c.is_ascii_digit())
        }
        _ => mantissa,
    };
    let word = &text[end..end + length_of(&text[end..], |c| c.is_ascii_alphanumeric() || c == '_')];
    // `0.5_dp` and `1.0_8` name a kind, while the `_` in `0.123_456` groups digits and is left for the parser to refuse.
    let is_kind = word
        .strip_prefix('_')
        .is_some_and(|kind| kind.starts_with(char::is_alphabetic) || ["4", "8", "16"].contains(&kind));
    let suffix = if is_kind || word == "L" { word.len() } else { 0 };
    (Number(text[..end].replace('−', "-")), end + suffix)
}

/// The name at the start of the text, with its subscript, and its length.
fn name(text: &str) -> (Vec<Piece>, usize) {
    let is_command = text.starts_with('\\');
    let in_word = |c: char| c.is_alphabetic() || ('₀'..='₉').contains(&c) || c == '_' || c.is_ascii_digit();
    let start = usize::from(is_command);
    let mut end = start + length_of(&text[start..], |c| if is_command { c.is_ascii_alphabetic() } else { in_word(c) });
    if text[end..].starts_with('_') {
        end += length_of(&text[end..], in_word);
    }
    if text[..end].ends_with('_') && text[end..].starts_with(['{', '(']) {
        end += text[end..].find(['}', ')']).map_or(0, |close| close + 1);
    }
    let pieces = match &text[..end] {
        "\\frac" | "\\tfrac" | "\\dfrac" => vec![Fraction],
        "\\sqrt" => vec![Root],
        "\\cdot" | "\\times" => vec![Sign('*')],
        "\\left" | "\\right" | "\\displaystyle" => vec![],
        // A space such as `\,`.
        "\\" => {
            return (vec![], 1 + text[1..].chars().next().filter(|c| ",;:! ".contains(*c)).map_or(0, char::len_utf8));
        }
        word if ROOTS.contains(&word) => vec![Name("sqrt".into())],
        word => vec![Name(word.into())],
    };
    (pieces, end)
}

/// In double quotes, YAML reads the start of `\frac` and of `\tfrac` as a control character.
pub(super) fn with_fractions_restored(text: &str) -> String {
    text.replace("\u{c}rac", "\\frac").replace("\tfrac", "\\frac")
}

pub(super) fn lexed(text: &str) -> Vec<Piece> {
    let text = with_fractions_restored(text);
    let (mut pieces, mut rest) = (Vec::new(), text.as_str());
    while let Some(first) = rest.chars().next() {
        let second = rest[first.len_utf8()..].chars().next().unwrap_or(' ');
        let vulgar = VULGAR_FRACTIONS.iter().find(|(sign, _)| *sign == first);
        let (new, length) = match first {
            _ if let Some(module) = MODULES.iter().find(|module| rest.starts_with(**module)) => (vec![], module.len()),
            _ if let Some((_, digits)) = vulgar => (vec![Fraction, Number((*digits).into())], first.len_utf8()),
            _ if first.is_ascii_digit() || (first == '.' && second.is_ascii_digit()) => {
                let (number, length) = number(rest);
                (vec![number], length)
            }
            _ if first.is_alphabetic() || "_\\".contains(first) => name(rest),
            '/' if second == '/' => (vec![Sign('/')], 2),
            '*' if second == '*' => (vec![Sign('^')], 2),
            '<' | '>' if second == '=' => (vec![Sign(if first == '<' { '≤' } else { '≥' })], 2),
            '√' => (vec![Root], first.len_utf8()),
            '{' => (vec![Sign('(')], 1),
            '}' => (vec![Sign(')')], 1),
            '÷' | '⁄' | '∕' => (vec![Sign('/')], first.len_utf8()),
            _ if first.is_whitespace() || first == '$' => (vec![], first.len_utf8()),
            _ => (vec![Sign(first)], first.len_utf8()),
        };
        pieces.extend(new);
        rest = &rest[length..];
    }
    pieces
}

/// The pieces of a formula that our parser reads. `is_constant` tells the user's names from those of functions.
pub(super) fn rewritten(text: &str, is_constant: &dyn Fn(&str) -> bool) -> Refusal<Vec<Piece>> {
    let mut pieces = lexed(text);
    pieces.reverse();
    let mut reader = Reader { rest: pieces, is_constant };
    let mut formula = reader.sequence(0)?;
    formula.extend(reader.rest.drain(..).rev());
    Ok(formula)
}

struct Reader<'a> {
    /// The next piece is the last.
    rest: Vec<Piece>,
    is_constant: &'a dyn Fn(&str) -> bool,
}

impl Reader<'_> {
    /// Up to a closing bracket, with `*` between factors that stand side by side.
    fn sequence(&mut self, depth: usize) -> Refusal<Vec<Piece>> {
        let (mut pieces, mut after_value, mut in_divisor) = (Vec::new(), false, false);
        while let Some(next) = self.rest.last().filter(|&next| *next != Sign(')')) {
            if let Sign(sign) = *next
                && sign != '('
            {
                self.rest.pop();
                pieces.push(Sign(sign));
                after_value &= "²³".contains(sign);
                in_divisor = sign == '/' || (in_divisor && "²³^".contains(sign));
                continue;
            }
            // Two numbers side by side are a missing comma, which the parser reports.
            if after_value && !matches!(next, Number(_)) {
                if in_divisor {
                    return Err("it is unclear how far the divisor reaches; write 1/(2*x) or (1/2)*x".into());
                }
                pieces.push(Sign('*'));
            }
            pieces.extend(self.operand(depth + 1)?);
            after_value = true;
        }
        Ok(pieces)
    }

    fn operand(&mut self, depth: usize) -> Refusal<Vec<Piece>> {
        if depth > MAX_DEPTH {
            return Err(format!("it nests deeper than the limit of {MAX_DEPTH}; flatten it"));
        }
        let bracketed = |pieces: Vec<Piece>| [vec![Sign('(')], pieces, vec![Sign(')')]].concat();
        Ok(match self.rest.pop() {
            Some(Sign('(')) => [vec![Sign('(')], self.sequence(depth)?, Vec::from_iter(self.rest.pop())].concat(),
            Some(Root) => [vec![Name("sqrt".into())], bracketed(self.operand(depth + 1)?)].concat(),
            Some(Fraction) => {
                let [above, below] = [self.argument(depth)?, self.argument(depth)?];
                bracketed([above, vec![Sign('/')], below].concat())
            }
            Some(Name(name)) if (self.is_constant)(&plain_name(&name)) => vec![Name(plain_name(&name))],
            Some(Name(name)) if self.rest.last() == Some(&Sign('(')) => {
                let mut arguments = self.operand(depth + 1)?;
                if !CONVERSIONS.contains(&name.as_str()) {
                    arguments.insert(0, Name(plain_name(&name)));
                } else if arguments.get(2) == Some(&Sign(',')) {
                    arguments.drain(1..=2);
                }
                arguments
            }
            Some(Name(name)) => vec![Name(plain_name(&name))],
            other => Vec::from_iter(other),
        })
    }

    /// That of `\frac`, which takes one digit if there are no braces.
    fn argument(&mut self, depth: usize) -> Refusal<Vec<Piece>> {
        match self.rest.last_mut() {
            Some(Number(digits)) if digits.len() > 1 => Ok(vec![Number(digits.remove(0).into())]),
            _ => self.operand(depth + 1),
        }
    }
}

/// The pieces as text.
pub(super) fn joined(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match piece {
        Number(text) | Name(text) => format!("{text} "),
        Sign(sign) => sign.to_string(),
        Root | Fraction => String::new(),
    };
    pieces.iter().map(text).collect()
}
