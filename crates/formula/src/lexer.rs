//! Text to tokens, forgiving the signs that come with text pasted from a PDF or from Python.

use crate::ParseError;
use qd::Quad;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(Quad),
    Name(String),
    /// One of `+ - * / ^ ( ) , < > ≤ ≥`.
    Symbol(char),
    End,
}

/// The tokens, each with its column from 1. The last is `End`.
pub(crate) fn tokens(text: &str) -> Result<Vec<(Token, usize)>, ParseError> {
    let chars: Vec<char> = text.chars().map(plain_sign).collect();
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(&first) = chars.get(at) {
        let column = at + 1;
        let mut length = 1;
        match (first, chars.get(at + 1)) {
            _ if first.is_whitespace() || first == '\u{200b}' => {}
            ('0'..='9', _) | ('.', Some('0'..='9')) => {
                length = number_length(&chars[at..]);
                tokens.push((Token::Number(number(&chars[at..at + length])), column));
            }
            ('²' | '³', _) => {
                let power = if first == '²' { 2.0 } else { 3.0 };
                tokens.extend([(Token::Symbol('^'), column), (Token::Number(power.into()), column)]);
            }
            _ if first.is_alphabetic() || first == '_' => {
                length =
                    chars[at..].iter().take_while(|c| c.is_alphabetic() || c.is_ascii_digit() || **c == '_').count();
                tokens.push((Token::Name(chars[at..at + length].iter().collect()), column));
            }
            ('*', Some('*')) | ('<' | '>', Some('=')) => {
                length = 2;
                let symbol = match first {
                    '*' => '^',
                    '<' => '≤',
                    _ => '≥',
                };
                tokens.push((Token::Symbol(symbol), column));
            }
            _ if "+-*/^(),<>≤≥".contains(first) => tokens.push((Token::Symbol(first), column)),
            _ => {
                let message =
                    format!("{first:?} has no meaning in a formula; use + - * / ^ ( ) and functions like sqrt()");
                return Err(ParseError::new(column, message));
            }
        }
        at += length;
    }
    tokens.push((Token::End, chars.len() + 1));
    Ok(tokens)
}

/// The terms of a sum as they are written, without their signs. A text that is no formula has none.
pub fn written_terms(text: &str) -> Vec<String> {
    let (tokens, mut depth, mut cuts) = (tokens(text).unwrap_or_default(), 0, vec![0]);
    for (place, (token, column)) in tokens.iter().enumerate() {
        let follows_value = || matches!(tokens[place - 1].0, Token::Number(_) | Token::Name(_) | Token::Symbol(')'));
        match token {
            Token::Symbol('(') => depth += 1,
            Token::Symbol(')') => depth -= 1,
            Token::Symbol('+' | '-') if depth == 0 && (place == 0 || follows_value()) => cuts.push(*column),
            Token::End => cuts.push(*column),
            _ => {}
        }
    }
    let between = |ends: &[usize]| String::from_iter(text.chars().take(ends[1] - 1).skip(ends[0])).trim().to_owned();
    cuts.windows(2).map(between).filter(|term| !term.is_empty()).collect()
}

fn plain_sign(sign: char) -> char {
    match sign {
        '−' | '–' | '‐' | '‑' | '‒' | '﹣' | '－' => '-',
        '×' | '·' | '⋅' | '∗' => '*',
        '÷' | '⁄' | '∕' => '/',
        _ => sign,
    }
}

fn number_length(chars: &[char]) -> usize {
    let digits_from = |start: usize| start + chars[start..].iter().take_while(|c| c.is_ascii_digit()).count();
    let mut end = digits_from(0);
    if chars.get(end) == Some(&'.') {
        end = digits_from(end + 1);
    }
    match chars[end..] {
        ['e' | 'E' | 'd' | 'D', '0'..='9', ..] => digits_from(end + 1),
        ['e' | 'E' | 'd' | 'D', '+' | '-', '0'..='9', ..] => digits_from(end + 2),
        _ => end,
    }
}

/// The correctly rounded double, with the next sixteen digits as the low part.
fn number(chars: &[char]) -> Quad {
    let text = chars.iter().collect::<String>().to_ascii_lowercase().replace('d', "e");
    let high: f64 = text.parse().unwrap_or(f64::NAN);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let shift = exponent.parse::<i32>().map_or(i64::MAX, |exponent| i64::from(exponent) - decimals as i64);
    if shift.abs() > 200 {
        return high.into();
    }
    let ten = Quad::from(10.0);
    let digits = mantissa.chars().filter_map(|c| c.to_digit(10));
    let whole = digits.fold(Quad::ZERO, |sum, digit| (sum * ten).add_accurate(f64::from(digit).into()));
    let scale = (0..shift.abs()).fold(Quad::ONE, |scale, _| scale * ten);
    let value = if shift < 0 { whole / scale } else { whole * scale };
    let low = value.sub_accurate(high.into()).0;
    Quad(high, if low.is_finite() { low } else { 0.0 })
}
