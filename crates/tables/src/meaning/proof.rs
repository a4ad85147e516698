//! What a reading must bear out: the rates that the table prints, and an order that some method has.

use super::axis::{Axis, Holds};
use super::columns::Columns;
use super::curves::ErrorColumn;
use super::rates::{AGREEMENT, RATIOS, leeway};
use super::scale::Scale;
use super::steps;
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::choices::Choices;
use crate::names::Kind;
use crate::place::{Obstacle, Reading};
use crate::value::last_place;
use imex_input::text::order;
use imex_orders::fit::WINDOW;

/// Published methods of a fixed order end near 14, and their local orders may overshoot.
const HIGHEST_ORDER: f64 = 20.0;
/// A rate stands no further from its errors than this many columns of numbers. Rates may also be grouped behind all the errors.
const FARTHEST: usize = 40;
/// A mesh that is refined by a ratio has its count grow by a power of that, to within this share, as its boundary counts less.
const NEARLY: f64 = 0.15;

/// The points of a reading.
pub(super) struct Points<'a> {
    pub(super) errors: &'a [ErrorColumn],
    pub(super) sizes: &'a [f64],
    /// The rows of each curve, from the finest on.
    pub(super) curves: &'a [Vec<usize>],
}

/// A printed rate that is not ours.
struct Mismatch {
    row: usize,
    column: usize,
    ours: f64,
}

impl Points<'_> {
    /// The slope of a column between two rows, and by how much the rounding of its cells can move that.
    fn slope(&self, columns: &Columns, column: usize, rows: [usize; 2]) -> Option<(f64, f64)> {
        let [fine, coarse] = rows.map(|row| columns[column].values[row].positive());
        let (fine, coarse, run) = (fine?, coarse?, (self.sizes[rows[1]] / self.sizes[rows[0]]).ln());
        let rounding = |row: usize, error: f64| 0.5 * last_place(columns.cell(row, column)) / error;
        Some(((coarse / fine).ln() / run, (rounding(rows[0], fine) + rounding(rows[1], coarse)) / run))
            .filter(|_| run > 0.0)
    }

    /// Whether the `rates` are the slopes or the quotients of the `errors`; if not, a slope that differs, if any can be compared.
    /// A rate may stand beside the finer of its rows or the coarser, and may reach back to the coarsest.
    fn compare(&self, columns: &Columns, rates: usize, errors: usize) -> Result<(), Option<Mismatch>> {
        let mut first = None;
        for (beside, reaches_back) in [(0, false), (1, false), (0, true)] {
            let (mut all, mut slopes, mut quotients) = (0, 0, 0);
            for rows in self.curves {
                for pair in
                    rows.windows(2).map(|pair| [pair[0], if reaches_back { rows[rows.len() - 1] } else { pair[1] }])
                {
                    let rate =
                        columns[rates].values[pair[beside]].number().filter(|rate| rate.is_finite()).map(f64::abs);
                    let Some((rate, (ours, rounding))) = rate.zip(self.slope(columns, errors, pair)) else { continue };
                    let fall = (self.sizes[pair[1]] / self.sizes[pair[0]]).powf(ours);
                    let is_slope = (rate - ours.abs()).abs() <= leeway(ours) + rounding;
                    let is_quotient =
                        [fall, 1.0 / fall].iter().any(|fall| (rate - fall).abs() <= leeway(*fall) + rounding * fall);
                    (all, slopes, quotients) =
                        (all + 1, slopes + usize::from(is_slope), quotients + usize::from(is_quotient));
                    first = first.or((!is_slope).then_some(Mismatch { row: pair[beside], column: rates, ours }));
                }
            }
            if all > 0 && slopes.max(quotients) as f64 >= AGREEMENT * all as f64 {
                return Ok(());
            }
        }
        Err(first)
    }

    /// The first column of rates that belongs to no column of the table, if the steps are as we have read them.
    fn unmatched_rates(&self, columns: &Columns) -> Option<Mismatch> {
        // An order that is the same in all the rows of a curve is a label, or a fit.
        let varies = |at: usize| {
            self.curves.iter().any(|rows| rows.iter().any(|&row| columns.cell(row, at) != columns.cell(rows[0], at)))
        };
        let printed = columns.places().filter(|&at| columns[at].kind == Kind::Rate && varies(at));
        printed.into_iter().find_map(|rates| {
            let nearest_first = (0..rates).rev().chain(rates + 1..columns.all.len());
            let sources = nearest_first.filter(|&at| columns[at].kind != Kind::Rate && !columns[at].kind.is_step());
            let sources =
                sources.filter(|&at| columns[at].values.iter().any(|value| value.positive().is_some())).take(FARTHEST);
            let mut nearest = None;
            for errors in sources {
                let mismatch = self.compare(columns, rates, errors).err()?;
                nearest = nearest.or(mismatch.filter(|_| self.errors.iter().any(|own| own.column == errors)));
            }
            nearest
        })
    }

    /// A column of errors whose finest local orders are all beyond any method's, and the least of them.
    fn impossible_order(&self, columns: &Columns) -> Option<(usize, f64)> {
        let of = |column: usize, rows: &Vec<usize>| {
            let usable = rows.iter().copied().filter(|&row| columns[column].values[row].positive().is_some());
            let window = Vec::from_iter(usable.take(WINDOW));
            let orders = window.windows(2).filter_map(|pair| self.slope(columns, column, [pair[0], pair[1]]));
            // Named errors that grow so fast have blown up, which is for the verdict to say.
            let orders = orders.map(|(order, _)| if columns[column].kind.is_error() { order } else { order.abs() });
            Some((column, orders.reduce(f64::min).filter(|&least| least > HIGHEST_ORDER)?))
        };
        self.errors.iter().find_map(|errors| self.curves.iter().find_map(|rows| of(errors.column, rows)))
    }
}

/// The other ways to take the step that the table itself leaves open.
fn other_steps(columns: &Columns, axis: Option<&Axis>, errors: &[ErrorColumn]) -> Vec<Vec<Flag>> {
    let is_step = |&at: &usize| {
        let may_be = columns[at].kind == Kind::Unknown && errors.iter().all(|own| own.column != at);
        columns[at].distinct().len() > 1 && (may_be || (columns[at].kind.is_step() && columns[at].kind != Kind::Level))
    };
    let mut others = Vec::new();
    for at in columns.places().filter(is_step).take(6) {
        let is_count = super::axis::holds(columns, at) == Holds::Count;
        others.push(vec![columns.as_step(at, is_count)]);
        others.extend(
            [2, 3].into_iter().filter(|_| is_count).map(|axes| vec![columns.as_step(at, true), Flag::Dimension(axes)]),
        );
    }
    // Rates that were computed for a ratio which the steps do not have are the table's mistake, and prove nothing.
    let has_ratio = |ratio: &f64| match axis.map(|axis| (axis.column, axis.holds)) {
        Some((at, Holds::Size)) => *ratio == 2.0 && steps::may_be_halved(columns, at),
        Some((at, Holds::Count)) => {
            let is_power = |growth: f64| [2.0, 3.0].iter().any(|axes| (growth.log(*ratio) / axes - 1.0).abs() < NEARLY);
            columns[at].distinct().last_chunk().is_some_and(|[before, last]| is_power(last / before))
        }
        _ => true,
    };
    others.extend(RATIOS.into_iter().filter(has_ratio).map(|ratio| vec![Flag::Ratio(ratio)]));
    others
}

/// Refuses a reading that is not borne out. What the user has `given` stands, with a caution.
pub(super) fn check(
    columns: &Columns,
    scale: &Scale,
    points: &Points,
    given: &Choices,
    account: &mut Account,
) -> Reading<()> {
    let table = &columns.table;
    let has_given_step =
        given.step.is_some() || given.count.is_some() || given.ratio.is_some() || given.dimension.is_some();
    let own_step = scale.axis.iter().filter(|axis| axis.holds != Holds::Level && !has_given_step);
    let own_step = Vec::from_iter(own_step.map(|axis| columns.as_step(axis.column, axis.holds == Holds::Count)));
    if let Some(Mismatch { row, column, ours }) = points.unmatched_rates(columns) {
        let (place, printed) = (&table.records[row].place, columns.cell(row, column));
        let doubt = format!(
            "the table prints {printed:.20} under {}, where its errors have the slope {}",
            table.title_of(column),
            order(Some(ours))
        );
        // Only the first level of a curve has no rate. A column with no such gap may hold rates of something else.
        let has_gap = columns[column].values.iter().any(|value| value.positive().is_none());
        if has_given_step || !has_gap {
            account.caution(format!("in {place}, {doubt}; see which step and which errors it means"));
        } else {
            let mut remark = Remark::from(doubt).or("correct the steps or the rates", []);
            if !own_step.is_empty() {
                remark = remark.or("give {} to go by the steps", own_step.clone());
            }
            return Err(Obstacle {
                retries: other_steps(columns, scale.axis.as_ref(), points.errors),
                ..place.wrong(remark)
            });
        }
    }
    if let Some((column, least)) = points.impossible_order(columns) {
        let doubt = format!(
            "{} would have an order of {} or more, which no method has",
            table.title_of(column),
            order(Some(least))
        );
        if has_given_step && !given.errors.is_empty() {
            account.caution(format!("{doubt}, unless it converges exponentially; check the steps"));
            return Ok(());
        }
        let remark = Remark::from(doubt).or("name the step and the errors in a header", []);
        let named = columns[column].kind.is_error().then(|| [own_step, columns.as_errors([column])].concat());
        return Err(table.place.wrong(remark.or_each("give {} if it converges exponentially", named)));
    }
    Ok(())
}
