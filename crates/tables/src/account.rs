//! The account of how a table was read, which the user always gets.

use crate::advice::{Flag, Remark};
use crate::place::Place;
use imex_input::text::printable;

/// Of the rows that are left out for one reason, this many are quoted.
const MOST_QUOTED: usize = 6;
const MOST_LINES: usize = 200;
const MOST_CAUTIONS: usize = 20;

#[derive(Clone, Default)]
pub(crate) struct Account {
    lines: Vec<Remark>,
    left_out: Vec<LeftOut>,
    cautions: Vec<Remark>,
}

#[derive(Clone)]
struct LeftOut {
    reason: &'static str,
    quoted: Vec<(Place, String)>,
    count: usize,
}

impl Account {
    pub(crate) fn say(&mut self, line: impl Into<Remark>) {
        self.lines.push(line.into());
    }

    /// A doubt that can change the result, with what settles it.
    pub(crate) fn caution(&mut self, caution: impl Into<Remark>) {
        let caution = caution.into();
        if self.cautions.len() < MOST_CAUTIONS && !self.cautions.contains(&caution) {
            self.cautions.push(caution);
        }
    }

    fn left_out_for(&mut self, reason: &'static str) -> &mut LeftOut {
        let known = self.left_out.iter().position(|left| left.reason == reason);
        let at = known.unwrap_or_else(|| {
            self.left_out.push(LeftOut { reason, quoted: Vec::new(), count: 0 });
            self.left_out.len() - 1
        });
        &mut self.left_out[at]
    }

    /// Only the first few are quoted, and only their text is written out.
    pub(crate) fn leave_out(&mut self, place: &Place, text: impl ToString, reason: &'static str) {
        let left = self.left_out_for(reason);
        left.count += 1;
        if left.quoted.len() < MOST_QUOTED {
            let text = text.to_string();
            let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
            left.quoted.push((place.clone(), format!("{:.60}", Vec::from_iter(words.take(30)).join(" "))));
        }
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.lines.extend(other.lines);
        other.cautions.into_iter().for_each(|caution| self.caution(caution));
        for LeftOut { reason, quoted, count } in other.left_out {
            let own = self.left_out_for(reason);
            own.count += count;
            own.quoted.extend(quoted.into_iter().take(MOST_QUOTED - own.quoted.len()));
        }
    }

    /// Its lines, and its cautions. `passes` tries the flags that they would suggest.
    pub(crate) fn close(self, mut passes: impl FnMut(&[Flag]) -> bool) -> (Vec<String>, Vec<String>) {
        let cautions = Vec::from_iter(self.cautions.iter().map(|caution| caution.worded(&mut passes)));
        let mut lines = Vec::from_iter(self.lines.iter().take(MOST_LINES).map(|line| line.worded(&mut passes)));
        if self.lines.len() > MOST_LINES {
            lines.push(format!("  and so on, for {} more lines", self.lines.len() - MOST_LINES));
        }
        if self.left_out.is_empty() {
            lines.push("No row is left out.".into());
        }
        for LeftOut { reason, mut quoted, count } in self.left_out {
            quoted.sort();
            lines.push(format!("Left out, {reason}:"));
            lines.extend(quoted.iter().map(|(place, text)| format!("  {place}: {text}")));
            lines.extend((count > quoted.len()).then(|| format!("  and {} more", count - quoted.len())));
        }
        let cleaned = |texts: Vec<String>| texts.iter().map(|text| printable(text)).collect();
        (cleaned(lines), cleaned(cautions))
    }
}
