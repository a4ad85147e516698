//! Evaluation at one point, or at a few in step. A [`Program`] is its plain twin, and gives the same bits.
//!
//! Every value has a *slot* in one array. An instruction writes its result to a slot, and also hands it to the next
//! instruction, which so need not wait for memory.

use crate::Program;
use crate::pack::{Pack, Slots};
use crate::tape::{Binary, Node, Unary, select};

/// `a` and `b` are the slots of the instruction, and `last` is the result of the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    LastPlusB,
    LastMinusB,
    AMinusLast,
    LastTimesB,
    LastOverB,
    AOverLast,
    Unary(Unary),
    Binary(Binary),
    /// `a` where this slot is not 0, and else `b`.
    Select(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Instruction {
    operation: Operation,
    a: u32,
    b: u32,
    result: u32,
}

/// Formulas as instructions. The values of their numbers are in the slots, so formulas that differ only in those have equal routines.
#[derive(Clone, Debug, PartialEq)]
pub struct Routine {
    instructions: Vec<Instruction>,
    /// The slot of each formula's value.
    pub results: Vec<usize>,
}

impl Routine {
    /// Compiles a program whose variables are in the slots that `slot_of` gives. Its own slots are added to `slots`, and it can
    /// be run only if those still fit into [`Slots`].
    pub fn new(program: &Program, slot_of: impl Fn(usize) -> usize, slots: &mut Vec<f64>) -> Self {
        let (mut instructions, mut places) = (Vec::<Instruction>::new(), Vec::new());
        for node in &program.nodes {
            if let Node::Variable(index) = *node {
                places.push(slot_of(index));
                continue;
            }
            let result = slots.len();
            let last = instructions.last().map(|instruction| instruction.result as usize);
            let mut emit = |(operation, a, b): (Operation, usize, usize)| {
                instructions.push(Instruction { operation, a: a as u32, b: b as u32, result: result as u32 });
            };
            match node.map_operands(|operand| places[operand]) {
                Node::Number(_) | Node::Variable(_) => {}
                Node::Unary(Unary::Negate, a) => emit((Operation::Negate, a, a)),
                Node::Unary(function, a) => emit((Operation::Unary(function), a, a)),
                Node::Binary(operator, a, b) => emit(binary(operator, a, b, last)),
                Node::Select(condition, a, b) => emit((Operation::Select(condition as u32), a, b)),
            }
            places.push(result);
            slots.push(node.number().map_or(0.0, |value| value.0));
        }
        Self { instructions, results: program.roots.iter().map(|&root| places[root]).collect() }
    }

    /// Computes the results from the variables.
    #[inline(always)]
    pub fn run<const L: usize>(&self, slots: &mut Slots<L>) {
        let mut last = 0.0;
        for instruction in &self.instructions {
            let [a, b, result] = [instruction.a as usize, instruction.b as usize, instruction.result as usize];
            // Several lanes have work enough to hide the wait, and passing them on would cost more.
            let latest = |slot: &Pack<L>| if L == 1 { Pack::splat(last) } else { *slot };
            // Each arm writes its own result, which keeps its lanes in vectors.
            macro_rules! give {
                ($value:expr) => {{
                    let value: Pack<L> = $value;
                    slots[result] = value;
                    value.0[0]
                }};
            }
            last = match instruction.operation {
                Operation::Add => give!(slots[a] + slots[b]),
                Operation::Subtract => give!(slots[a] - slots[b]),
                Operation::Multiply => give!(slots[a] * slots[b]),
                Operation::Divide => give!(slots[a] / slots[b]),
                Operation::Negate => give!(-slots[a]),
                Operation::LastPlusB => give!(latest(&slots[a]) + slots[b]),
                Operation::LastMinusB => give!(latest(&slots[a]) - slots[b]),
                Operation::AMinusLast => give!(slots[a] - latest(&slots[b])),
                Operation::LastTimesB => give!(latest(&slots[a]) * slots[b]),
                Operation::LastOverB => give!(latest(&slots[a]) / slots[b]),
                Operation::AOverLast => give!(slots[a] / latest(&slots[b])),
                Operation::Unary(_) | Operation::Binary(_) | Operation::Select(_) => {
                    call(instruction, slots);
                    slots[result].0[0]
                }
            };
        }
    }
}

/// The operation with its slots, if the slot `last` has just been computed.
fn binary(operator: Binary, a: usize, b: usize, last: Option<usize>) -> (Operation, usize, usize) {
    match (operator, Some(a) == last, Some(b) == last) {
        (Binary::Add, true, _) => (Operation::LastPlusB, a, b),
        (Binary::Add, _, true) => (Operation::LastPlusB, b, a),
        (Binary::Add, ..) => (Operation::Add, a, b),
        (Binary::Subtract, true, _) => (Operation::LastMinusB, a, b),
        (Binary::Subtract, _, true) => (Operation::AMinusLast, a, b),
        (Binary::Subtract, ..) => (Operation::Subtract, a, b),
        (Binary::Multiply, true, _) => (Operation::LastTimesB, a, b),
        (Binary::Multiply, _, true) => (Operation::LastTimesB, b, a),
        (Binary::Multiply, ..) => (Operation::Multiply, a, b),
        (Binary::Divide, true, _) => (Operation::LastOverB, a, b),
        (Binary::Divide, _, true) => (Operation::AOverLast, a, b),
        (Binary::Divide, ..) => (Operation::Divide, a, b),
        _ => (Operation::Binary(operator), a, b),
    }
}

/// The operations that have no vector instruction.
#[inline(never)]
fn call<const L: usize>(instruction: &Instruction, slots: &mut Slots<L>) {
    let [a, b] = [instruction.a, instruction.b].map(|slot| slots[slot as usize].0);
    slots[instruction.result as usize] = Pack::from_fn(|lane| match instruction.operation {
        Operation::Unary(function) => function.apply(a[lane]),
        Operation::Binary(operator) => operator.apply(a[lane], b[lane]),
        Operation::Select(condition) => select(slots[condition as usize].0[lane], a[lane], b[lane]),
        _ => unreachable!("arithmetic needs no call"),
    });
}
