//! Mathematics between dollar signs, and the letters that stand for LaTeX's commands.

/// Each letter, and after it the command that sets it. Where one has two, the first is the one that is written.
const SIGNS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo
    π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega ϵ\epsilon ϕ\phi Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda
    Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ±\pm ≥\geq ≥\ge ≤\leq ≤\le ≈\approx ≪\ll ≫\gg ∼\sim ×\times ·\cdot ∞\infty →\to
    ∂\partial ∇\nabla √\surd ℓ\ell ‖\| †\dagger −- ′' << >> || ⁿ^n";
/// Commands that change only the face of a font, or the size of a bracket.
const FACES: [&str; 8] =
    ["\\mathrm", "\\text", "\\textrm", "\\mathit", "\\mathsf", "\\operatorname", "\\left", "\\right"];
/// Letters, and the same raised or lowered.
const RAISED: [&str; 2] = ["0123456789+−=()inkpT", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵏᵖᵀ"];
const LOWERED: [&str; 2] = ["0123456789+−=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"];

fn signs() -> impl Iterator<Item = (char, &'static str)> {
    SIGNS.split_whitespace().filter_map(|sign| sign.chars().next().map(|letter| (letter, &sign[letter.len_utf8()..])))
}

/// What sets this letter in LaTeX's mathematics, if it does not belong in its text.
pub(crate) fn command(letter: char) -> Option<&'static str> {
    let may_be_sign = !letter.is_ascii() || "<>|".contains(letter);
    may_be_sign.then(|| signs().find(|(own, _)| *own == letter)).flatten().map(|(_, command)| command)
}

/// The text with `plain` applied to its words, and `formula` to what stands between each pair of dollar signs. With an odd
/// number of those, all of it is words.
pub(crate) fn set(text: &str, plain: impl Fn(&str) -> String, mut formula: impl FnMut(&str) -> String) -> String {
    if text.matches('$').count() % 2 == 1 {
        return plain(text);
    }
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        1 if !piece.trim().is_empty() => formula(piece.trim()),
        _ => plain(piece),
    };
    text.split('$').enumerate().map(piece).collect()
}

/// The text with its formulas in the letters of a font. One that has no such form stays as it was typed, with a note.
pub(crate) fn in_letters(text: &str, notes: &mut Vec<String>) -> String {
    set(text, str::to_owned, |formula| {
        letters(formula).unwrap_or_else(|| {
            notes.push(format!(
                "a figure cannot set `${formula}$`, and shows it as typed; give a label in plain letters"
            ));
            format!("${formula}$")
        })
    })
}

fn letters(mut formula: &str) -> Option<String> {
    let mut text = String::new();
    while !formula.is_empty() {
        text += &next_item(&mut formula, 0)?;
    }
    Some(text)
}

/// Takes one letter, command or group off the `rest`.
fn next_item(rest: &mut &str, depth: usize) -> Option<String> {
    const DEEPEST: usize = 20;
    let first = rest.chars().next().filter(|_| depth < DEEPEST)?;
    let whole = *rest;
    *rest = &rest[first.len_utf8()..];
    match first {
        '{' => {
            let mut group = String::new();
            while !rest.starts_with('}') {
                group += &next_item(rest, depth + 1)?;
            }
            *rest = &rest[1..];
            Some(group)
        }
        '^' | '_' => {
            let [from, to] = if first == '^' { RAISED } else { LOWERED };
            // No font has a raised ∞, and L∞ is how we write that norm.
            let moved = |letter: char| from.chars().position(|own| own == letter).and_then(|at| to.chars().nth(at));
            next_item(rest, depth + 1)?
                .chars()
                .map(|letter| if letter == '∞' { Some(letter) } else { moved(letter) })
                .collect()
        }
        '\\' => {
            let name = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
            let (command, after) = whole.split_at(1 + if name > 0 { name } else { rest.chars().next()?.len_utf8() });
            // The space that ends a command is no space, as in `\Delta t`.
            let joined = after.strip_prefix(' ').filter(|after| name > 0 && after.starts_with(char::is_alphabetic));
            *rest = joined.unwrap_or(after);
            match command {
                "\\," | "\\;" | "\\ " => Some(" ".into()),
                _ if FACES.contains(&command) => Some(String::new()),
                _ => signs().find(|(_, own)| *own == command).map(|(letter, _)| letter.into()),
            }
        }
        '}' => None,
        '-' => Some("−".into()),
        '\'' => Some("′".into()),
        letter => Some(letter.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_formulas_become_letters_and_others_are_noted() {
        let mut notes = Vec::new();
        for (typed, shown) in [
            (r"$\delta = 1/2$", "δ = 1/2"),
            (r"$\Delta t$ at $\mathrm{Kn} = 10^{-3}$", "Δt at Kn = 10⁻³"),
            (r"$\|u_h - u\|_2$, $L^\infty$", "‖uₕ − u‖₂, L∞"),
            ("costs 5$", "costs 5$"),
        ] {
            assert_eq!(in_letters(typed, &mut notes), shown);
        }
        assert!(notes.is_empty());
        for typed in [r"$\frac{1}{2}$", "$x^{2$", "$u_Q$", "$}$", r"$\$"] {
            assert_eq!(in_letters(typed, &mut notes), typed);
        }
        assert_eq!(notes.len(), 5);
    }
}
