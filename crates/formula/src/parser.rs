//! Recursive descent over the tokens.
//!
//! ```text
//! comparison = sum {("<" | "<=" | ">" | ">=") sum}
//! sum        = product {("+" | "-") product}
//! product    = signed {("*" | "/") signed}
//! signed     = ("+" | "-") signed | atom ["^" signed]
//! atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
//! ```

use crate::lexer::{Token, tokens};
use crate::tape::{Binary, Direction, Tape, Unary};
use crate::{Formula, ParseError};
use qd::Quad;

const MAX_LENGTH: usize = 20_000;
const MAX_DEPTH: usize = 200;

const UNARY: [(&str, Unary); 16] = [
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("tanh", Unary::Tanh),
    ("exp", Unary::Exp),
    ("log", Unary::Log),
    ("ln", Unary::Log),
    ("sqrt", Unary::Sqrt),
    ("abs", Unary::Abs),
    ("sign", Unary::Sign),
    ("floor", Unary::Floor),
];
const OTHER_FUNCTIONS: [(&str, usize); 6] = [("log10", 1), ("step", 1), ("min", 2), ("max", 2), ("pow", 2), ("if", 3)];

/// What other programs call their derivatives.
const VECTOR_CALCULUS: [&str; 10] = ["d", "diff", "dxx", "dxxx", "dyy", "dz", "grad", "div", "lap", "laplacian"];

/// The names that a formula may use, besides `pi` and `e`.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    names: Vec<(String, Formula)>,
    /// Each with its number of arguments. In its formula these are the first variables, and the scope's own follow.
    pub(crate) functions: Vec<(String, usize, Formula)>,
    /// Those along which a formula may differentiate.
    pub(crate) directions: Vec<Direction>,
}

impl Scope {
    /// Variables, numbered in this order.
    pub fn new(variables: &[&str]) -> Self {
        let names = variables.iter().enumerate().map(|(i, name)| (name.to_string(), Formula::variable(i)));
        Self { names: names.collect(), ..Self::default() }
    }

    /// Adds a name that stands for a formula.
    pub fn define(&mut self, name: &str, formula: Formula) {
        self.names.push((name.to_owned(), formula));
    }

    fn function_names(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.functions.iter().map(|(name, ..)| name.as_str()));
        names.dedup();
        names.splice(0..0, functions().map(|(name, _)| -> &str { name }));
        names
    }

    /// The exact name, or else the only one that differs in letter case.
    fn find(&self, name: &str) -> Option<&Formula> {
        let exact = self.names.iter().find(|(known, _)| known == name);
        let alike: Vec<_> = self.names.iter().filter(|(known, _)| known.eq_ignore_ascii_case(name)).collect();
        // `T` is more likely an undeclared temperature or end time than the time `t`.
        let guessable = alike.len() == 1 && name != "T";
        exact.or_else(|| alike.first().copied().filter(|_| guessable)).map(|(_, formula)| formula)
    }

    /// How to write a name such as `u_xx`, `ux` or `dudt`, if it reads as a derivative of a known one.
    fn as_derivative(&self, name: &str) -> Option<String> {
        let written = |(known, _): &(String, Formula)| {
            let by_suffix = name.strip_prefix(known.as_str()).map(|rest| rest.strip_prefix('_').unwrap_or(rest));
            let by_quotient = || name.strip_prefix('d')?.strip_prefix(known.as_str())?.strip_prefix('d');
            let letters = by_suffix.or_else(by_quotient).filter(|letters| (1..=8).contains(&letters.len()))?;
            letters.chars().try_fold(known.clone(), |inner, letter| {
                let direction = self.directions.iter().find(|direction| direction.variable().starts_with(letter))?;
                Some(format!("d{}({inner})", direction.variable()))
            })
        };
        self.names.iter().find_map(written)
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(64).collect();
    let distances = candidates.into_iter().map(|known| (strsim::osa_distance(&name, &known.to_lowercase()), known));
    let (distance, closest) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= name.chars().count().div_ceil(3) && distance < closest.chars().count()).then_some(closest)
}

impl Formula {
    /// Reads a formula. `-x^2` is −(x²), and `2^3^2` is 2⁹.
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        if text.len() > MAX_LENGTH {
            return Err(ParseError::new(1, format!("the formula is over the limit of {MAX_LENGTH} bytes; shorten it")));
        }
        let mut parser = Parser { tokens: tokens(text)?, at: 0, depth: 0, scope, tape: Tape::default() };
        let root = parser.comparison()?;
        match parser.peek() {
            Token::End => Ok(Self { nodes: parser.tape.extract(root) }),
            _ => Err(parser.unexpected()),
        }
    }
}

struct Parser<'a> {
    tokens: Vec<(Token, usize)>,
    at: usize,
    depth: usize,
    scope: &'a Scope,
    tape: Tape,
}

type Parsed = Result<usize, ParseError>;

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.tokens[self.at].1, message)
    }

    /// The fault of a token that follows a complete value.
    fn unexpected(&self) -> ParseError {
        self.error(match self.peek() {
            Token::End => "a `(` is never closed; add `)`",
            Token::Symbol(')') => "this `)` closes nothing; remove it",
            Token::Symbol(',') => "a comma only separates a function's arguments; write decimals with a point",
            _ => "an operator is missing here; write products with `*`, as in 2*x",
        })
    }

    fn take(&mut self, symbols: &str) -> Option<char> {
        match *self.peek() {
            Token::Symbol(symbol) if symbols.contains(symbol) => {
                self.at += 1;
                Some(symbol)
            }
            _ => None,
        }
    }

    /// `a < x < b` means both comparisons, as in mathematics.
    fn comparison(&mut self) -> Parsed {
        let mut left = self.sum()?;
        let mut all = None;
        while let Some(symbol) = self.take("<>≤≥") {
            let right = self.sum()?;
            let operator = if "<>".contains(symbol) { Binary::Less } else { Binary::LessOrEqual };
            let (small, large) = if "<≤".contains(symbol) { (left, right) } else { (right, left) };
            let holds = self.tape.binary(operator, small, large);
            all = Some(all.map_or(holds, |before| self.tape.binary(Binary::Multiply, before, holds)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(symbol) = self.take("+-") {
            let term = self.product()?;
            sum = self.tape.binary(if symbol == '+' { Binary::Add } else { Binary::Subtract }, sum, term);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(symbol) = self.take("*/") {
            let factor = self.signed()?;
            product = self.tape.binary(if symbol == '*' { Binary::Multiply } else { Binary::Divide }, product, factor);
        }
        Ok(product)
    }

    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(format!("the formula nests deeper than the limit of {MAX_DEPTH}; flatten it")));
        }
        let value = match self.take("+-") {
            Some('+') => self.signed()?,
            Some(_) => {
                let operand = self.signed()?;
                self.tape.unary(Unary::Negate, operand)
            }
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if self.take("^").is_none() {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.tape.binary(Binary::Power, base, exponent))
    }

    fn atom(&mut self) -> Parsed {
        let (token, column) = self.tokens[self.at].clone();
        if matches!(token, Token::End) || matches!(token, Token::Symbol(symbol) if symbol != '(') {
            return Err(self.error("a value is missing here; add a number, a name or `(`"));
        }
        self.at += 1;
        match token {
            Token::Number(value) => Ok(self.tape.extended(value)),
            Token::Name(name) if self.take("(").is_some() => {
                let mut arguments = vec![self.comparison()?];
                while self.take(",").is_some() {
                    arguments.push(self.comparison()?);
                }
                self.take(")").ok_or_else(|| self.unexpected())?;
                self.call(&name, &arguments).map_err(|message| ParseError::new(column, message))
            }
            Token::Name(name) => self.name(&name).map_err(|message| ParseError::new(column, message)),
            _ => {
                let inner = self.comparison()?;
                self.take(")").ok_or_else(|| self.unexpected())?;
                Ok(inner)
            }
        }
    }

    fn name(&mut self, name: &str) -> Result<usize, String> {
        if let Some(formula) = self.scope.find(name) {
            return Ok(self.tape.import(&formula.nodes));
        }
        if name == "π" || name.eq_ignore_ascii_case("pi") {
            return Ok(self.tape.extended(Quad::PI));
        }
        if name == "e" {
            return Ok(self.tape.extended(Unary::Exp.extended(Quad::ONE)));
        }
        if self.scope.function_names().iter().any(|function| function.eq_ignore_ascii_case(name)) {
            return Err(format!("`{name}` is a function; write {name}(...)"));
        }
        if let Some(derivative) = self.scope.as_derivative(name) {
            return Err(format!("unknown name `{name}`; for a derivative, write `{derivative}`"));
        }
        if self.scope.directions.iter().any(|direction| name.strip_prefix('d') == Some(direction.variable())) {
            return Err(format!("`{name}` is a derivative; write {name}(...)"));
        }
        let known: Vec<&str> = self.scope.names.iter().map(|(name, _)| name.as_str()).chain(["pi", "e"]).collect();
        Err(unknown("name", name, &known))
    }

    fn call(&mut self, name: &str, arguments: &[usize]) -> Result<usize, String> {
        let lower = name.to_ascii_lowercase();
        let tape = &mut self.tape;
        if let (Some(&(_, function)), &[a]) = (UNARY.iter().find(|(known, _)| *known == lower), arguments) {
            return Ok(tape.unary(function, a));
        }
        let defined = Vec::from_iter(self.scope.functions.iter().filter(|(known, ..)| *known == lower));
        if let Some((_, count, body)) = defined.iter().find(|(_, count, _)| *count == arguments.len()) {
            let variable = |tape: &mut Tape, index: usize| {
                arguments.get(index).copied().unwrap_or_else(|| tape.variable(index - count))
            };
            return Ok(tape.import_with(&body.nodes, variable)[body.nodes.len() - 1]);
        }
        if !defined.is_empty() {
            let counts = Vec::from_iter(defined.iter().map(|(_, count, _)| count.to_string()));
            return Err(format!("`{name}` takes {} arguments, not {}", counts.join(" or "), arguments.len()));
        }
        let direction = Direction::ALL.into_iter().find(|along| lower.strip_prefix('d') == Some(along.variable()));
        if !self.scope.directions.is_empty() {
            match (direction, arguments) {
                (Some(direction), _) if !self.scope.directions.contains(&direction) => {
                    return Err(format!("`{name}` needs a second axis; give two intervals in `domain`"));
                }
                (Some(direction), &[a]) => return Ok(tape.unary(Unary::Along(direction), a)),
                (Some(_), _) => {
                    return Err(format!("`{name}` takes one argument; write {name}({name}(u)) to repeat it"));
                }
                _ if VECTOR_CALCULUS.contains(&lower.as_str()) && self.scope.find(name).is_none() => {
                    return Err(format!(
                        "unknown function `{name}`; write it out with dt(), dx() and dy(), as in dx(dx(u))"
                    ));
                }
                _ => {}
            }
        }
        match (lower.as_str(), arguments) {
            ("log10", &[a]) => {
                let (log, scale) = (tape.unary(Unary::Log, a), tape.extended(Quad::LN_10));
                Ok(tape.binary(Binary::Divide, log, scale))
            }
            ("step", &[a]) => {
                let zero = tape.number(0.0);
                Ok(tape.binary(Binary::LessOrEqual, zero, a))
            }
            ("min" | "max", &[a, b]) => {
                let less = tape.binary(Binary::Less, a, b);
                Ok(if lower == "min" { tape.select(less, a, b) } else { tape.select(less, b, a) })
            }
            ("pow", &[a, b]) => Ok(tape.binary(Binary::Power, a, b)),
            ("if", &[condition, then, otherwise]) => Ok(tape.select(condition, then, otherwise)),
            _ => Err(match functions().find(|(known, _)| *known == lower) {
                Some((_, count)) => format!("`{name}` takes {count} argument(s), not {}", arguments.len()),
                None if self.scope.find(name).is_some() => format!("`{name}` is no function; write {name}*(...)"),
                None => unknown("function", name, &self.scope.function_names()),
            }),
        }
    }
}

fn functions() -> impl Iterator<Item = (&'static str, usize)> {
    UNARY.iter().map(|&(name, _)| (name, 1)).chain(OTHER_FUNCTIONS)
}

fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    match closest_name(name, known.iter().copied()) {
        Some(closest) => format!("unknown {kind} `{name}`; did you mean `{closest}`?"),
        None => format!("unknown {kind} `{name}`; use one of {}", known.join(", ")),
    }
}
