//! Copy propagation and constant folding, in one walk.
//!
//! The walk goes down each block with a short list of the *copies* that are known to hold, such as
//! "x is 2" and "acc is sum". It uses them to simplify each instruction:
//!
//! ```text
//! before             after              because
//! x = 2              x = 2
//! y = mul x, 3       y = 6              x is a copy of 2, and 2 * 3 can be worked out now
//! acc = sum          acc = sum
//! acc = add acc, y   acc = add sum, 6   acc is a copy of sum, and y of 6
//! ```
//!
//! A copy holds until either of its variables is assigned. It passes on to any block that can be
//! entered from nowhere else. A *join*, which is a block with several predecessors, starts with none.
//! But two variables may be equal on every way into it, as an accumulator is to the cell that it was
//! stored in, and a second walk makes use of that.
//!
//! The assignments that all this makes needless are left for `dead_code` to remove.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{BinaryOp, Block, Expr, Number, Op, Operand, Program, Terminator, UnaryOp, Var};

/// A short list is quick to search. When it is full, the oldest copy is forgotten.
const MOST_COPIES: usize = 32;
/// At a join with more predecessors than this, no equal variables are looked for.
const MOST_PREDECESSORS: usize = 8;

/// What is known at one point in the program, with the oldest first.
#[derive(Clone, Default)]
struct Copies {
    /// Each variable has the same value as its operand.
    list: Vec<(Var, Operand)>,
}

type CopiesOfBlocks = SecondaryMap<Block, Copies>;

/// Simplifies every instruction by what is known when it runs.
pub fn propagate(program: &mut Program) {
    let flow = Flow::of(program);
    let on_exit = walk(program, &flow, CopiesOfBlocks::new());
    let at_joins = equalities_at_joins(program, &flow, &on_exit);
    if at_joins.values().any(|copies| !copies.list.is_empty()) {
        walk(program, &flow, at_joins);
    }
}

/// Simplifies each block, starting from the copies that hold `on_entry` to it. Returns those that
/// hold at the end of each block.
fn walk(program: &mut Program, flow: &Flow, mut on_entry: CopiesOfBlocks) -> CopiesOfBlocks {
    let mut on_exit = CopiesOfBlocks::new();
    for &block in &flow.order {
        let mut copies = std::mem::take(&mut on_entry[block]);
        let data = &mut program.blocks[block];
        data.insts.retain_mut(|inst| copies.rewrite(&mut inst.op));
        copies.rewrite_terminator(&mut data.end);
        for target in data.end.targets() {
            if !flow.is_join(target) {
                on_entry[target] = copies.clone();
            }
        }
        on_exit[block] = copies;
    }
    on_exit
}

/// Finds the variables that are equal on every way into each join, and records them as copies.
fn equalities_at_joins(program: &Program, flow: &Flow, on_exit: &CopiesOfBlocks) -> CopiesOfBlocks {
    let assignments = count_assignments(program);
    let mut at_joins = CopiesOfBlocks::new();
    for &block in &flow.order {
        let predecessors = &flow.predecessors[block];
        // The entry is also reached by starting the program, and nothing is known on that way in.
        if block == Program::ENTRY || !(2..=MOST_PREDECESSORS).contains(&predecessors.len()) {
            continue;
        }
        let ways_in = || predecessors.iter().map(|&from| &on_exit[from]);
        let are_equal = |a: Var, b: Var| {
            ways_in().all(|copies| copies.original(a.into()) == copies.original(b.into()))
        };

        // A pair must be known on every way in, so the way with the fewest copies has all candidates.
        let Some(fewest) = ways_in().min_by_key(|copies| copies.list.len()) else { continue };
        let mut candidates = fewest.vars();
        // The variable that is assigned least keeps its value longest, so it stands for the others.
        candidates.sort_unstable_by_key(|&var| (assignments[var], var));
        candidates.dedup();
        for (index, &var) in candidates.iter().enumerate() {
            let earlier = &candidates[..index];
            if let Some(&equal) = earlier.iter().find(|&&other| are_equal(var, other)) {
                at_joins[block].learn(var, equal.into());
            }
        }
    }
    at_joins
}

/// How many instructions assign each variable.
fn count_assignments(program: &Program) -> SecondaryMap<Var, usize> {
    let mut assignments = SecondaryMap::new();
    for block in program.blocks.values() {
        for inst in &block.insts {
            if let Some(var) = inst.op.result() {
                assignments[var] += 1;
            }
        }
    }
    assignments
}

impl Copies {
    /// Simplifies an instruction, and brings the list up to the point after it. Returns whether to
    /// keep the instruction, which is false if it turns out to do nothing.
    fn rewrite(&mut self, op: &mut Op) -> bool {
        for operand in op.operands_mut() {
            *operand = self.original(*operand);
        }
        let does_nothing = match op {
            Op::Assign(var, expr) => {
                *expr = simplified(*expr);
                *expr == Expr::Copy(Operand::Var(*var))
            }
            Op::Check { when, .. } => when.constant() == Some(false),
            _ => false,
        };
        if does_nothing {
            return false;
        }
        if let Some(var) = op.result() {
            self.forget(var);
        }
        if let Op::Assign(var, Expr::Copy(source)) = *op {
            self.learn(var, source);
        }
        true
    }

    /// Simplifies a terminator. A branch that compares constants becomes a jump.
    fn rewrite_terminator(&self, end: &mut Terminator) {
        for operand in end.operands_mut() {
            *operand = self.original(*operand);
        }
        if let Terminator::Branch { when, then, otherwise } = *end
            && let Some(holds) = when.constant()
        {
            *end = Terminator::Jump(if holds { then } else { otherwise });
        }
    }

    /// What `operand` is a copy of, or else `operand` itself.
    fn original(&self, operand: Operand) -> Operand {
        for &(var, source) in &self.list {
            if operand == Operand::Var(var) {
                return source;
            }
        }
        operand
    }

    /// The variables on either side of each copy.
    fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        for &(var, source) in &self.list {
            vars.push(var);
            vars.extend(source.var());
        }
        vars
    }

    fn learn(&mut self, var: Var, source: Operand) {
        if self.list.len() == MOST_COPIES {
            self.list.remove(0);
        }
        self.list.push((var, source));
    }

    /// Drops every copy that mentions a variable which has just been assigned.
    fn forget(&mut self, assigned: Var) {
        self.list.retain(|&(var, source)| var != assigned && source != Operand::Var(assigned));
    }
}

/// Folds constants, and applies the rules of algebra that are exact for floats too. `x * 0` is not
/// among them, since infinity times 0 is NaN.
fn simplified(expr: Expr) -> Expr {
    if let Some(value) = expr.constant() {
        return Expr::Copy(value.into());
    }
    let Expr::Binary(op, a, b) = expr else { return expr };
    match op {
        BinaryOp::Add if is_constant(a, 0) => Expr::Copy(b),
        BinaryOp::Mul if is_constant(a, 1) => Expr::Copy(b),
        BinaryOp::Add | BinaryOp::Sub if is_constant(b, 0) => Expr::Copy(a),
        BinaryOp::Mul | BinaryOp::Div(_) if is_constant(b, 1) => Expr::Copy(a),
        BinaryOp::Pow if b == 2.into() => BinaryOp::MulSaturating.of(a, a),
        BinaryOp::Pow if b == 2.0.into() => BinaryOp::Mul.of(a, a),
        BinaryOp::Pow if b == 0.5.into() => UnaryOp::Sqrt.of(a),
        // Constants go on the right, so that the same sum is always written the same way.
        BinaryOp::Add | BinaryOp::Mul if a.constant().is_some() => op.of(b, a),
        _ => expr,
    }
}

/// Whether `operand` is the constant `value`, as an integer or as a float.
fn is_constant(operand: Operand, value: i64) -> bool {
    operand.constant().and_then(Number::whole) == Some(value)
}
