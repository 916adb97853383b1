//! Copy propagation, constant folding and common subexpression elimination, in one walk.
//!
//! The walk goes down each block with a short list of *facts*, of two kinds: "this variable holds that
//! expression" and "that test came out this way". It uses them to simplify each instruction:
//!
//! ```text
//! before            after             because
//! x = 2             x = 2
//! y = mul x, 3      y = 6             x is a copy of 2, and 2 * 3 can be worked out now
//! s = add a, b      s = add a, b
//! t = add a, b      t = s             s holds that sum already
//! ```
//!
//! A fact lasts until one of its variables is assigned. It passes on to any block that can be entered
//! from nowhere else. A *join*, which is a block with several predecessors, starts with no facts. But
//! two variables may be equal on every way into it, as an accumulator is to the cell that it was
//! stored in, and a second walk makes use of that.
//!
//! The copies that all this makes needless are left for `dead_code` to remove.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Condition, Expr, Number, Op, Operand, Program, Service, Terminator, Var,
};

/// A short list is quick to search. When it is full, the oldest fact is forgotten.
const MOST_FACTS: usize = 32;
/// At a join with more predecessors than this, no equal variables are looked for.
const MOST_PREDECESSORS: usize = 8;

#[derive(Clone, Copy)]
enum Fact {
    /// The variable has the value that the expression would give now.
    Holds(Var, Expr),
    /// The condition, if it were tested now, would come out this way.
    Tested(Condition, bool),
}

/// What is known at one point in the program, with the oldest fact first.
#[derive(Clone, Default)]
struct Facts {
    list: Vec<Fact>,
}

type FactsOfBlocks = SecondaryMap<Block, Facts>;

/// Simplifies every instruction by what is known when it runs.
pub fn propagate(program: &mut Program) {
    let flow = Flow::of(program);
    let on_exit = walk(program, &flow, FactsOfBlocks::new());
    let at_joins = equalities_at_joins(program, &flow, &on_exit);
    if at_joins.values().any(|facts| !facts.list.is_empty()) {
        walk(program, &flow, at_joins);
    }
}

/// Simplifies each block, starting from the facts that hold `on_entry` to it. Returns the copies that
/// are known at the end of each block that leads to a join.
fn walk(program: &mut Program, flow: &Flow, mut on_entry: FactsOfBlocks) -> FactsOfBlocks {
    let mut on_exit = FactsOfBlocks::new();
    for &block in &flow.order {
        let mut facts = std::mem::take(&mut on_entry[block]);
        let data = &mut program.blocks[block];
        data.insts.retain_mut(|inst| facts.rewrite(&mut inst.op));
        facts.rewrite_terminator(&mut data.end);

        let mut leads_to_join = false;
        for target in data.end.targets() {
            if flow.is_join(target) {
                leads_to_join = true;
                continue;
            }
            on_entry[target] = facts.clone();
            if let Terminator::Branch { when, then, .. } = data.end {
                on_entry[target].learn(Fact::Tested(when, target == then));
            }
        }
        if leads_to_join {
            facts.list.retain(|fact| matches!(fact, Fact::Holds(_, Expr::Copy(_))));
            on_exit[block] = facts;
        }
    }
    on_exit
}

/// Finds the variables that are equal on every way into each join, and records them as copies.
fn equalities_at_joins(program: &Program, flow: &Flow, on_exit: &FactsOfBlocks) -> FactsOfBlocks {
    let assignments = count_assignments(program);
    let mut at_joins = FactsOfBlocks::new();
    for &block in &flow.order {
        let predecessors = &flow.predecessors[block];
        // The entry is also reached by starting the program, and nothing is known on that way in.
        if block == Program::ENTRY || !(2..=MOST_PREDECESSORS).contains(&predecessors.len()) {
            continue;
        }
        let ways_in = || predecessors.iter().map(|&from| &on_exit[from]);
        let are_equal = |a: Var, b: Var| {
            ways_in().all(|facts| facts.original(a.into()) == facts.original(b.into()))
        };

        // A pair must be known on every way in, so the way with the fewest facts has all candidates.
        let Some(fewest) = ways_in().min_by_key(|facts| facts.list.len()) else { continue };
        let mut candidates = fewest.copied_vars();
        // The variable that is assigned least keeps its value longest, so it stands for the others.
        candidates.sort_unstable_by_key(|&var| (assignments[var], var));
        candidates.dedup();
        for (index, &var) in candidates.iter().enumerate() {
            let earlier = &candidates[..index];
            if let Some(&equal) = earlier.iter().find(|&&other| are_equal(var, other)) {
                at_joins[block].learn(Fact::Holds(var, Expr::Copy(equal.into())));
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

impl Facts {
    /// Simplifies an instruction, and brings the facts up to the point after it. Returns whether to
    /// keep the instruction, which is false if it turns out to do nothing.
    fn rewrite(&mut self, op: &mut Op) -> bool {
        for operand in op.operands_mut() {
            *operand = self.original(*operand);
        }
        match op {
            Op::Assign(var, expr) => {
                *expr = self.cheapest_form(*expr);
                let copies_itself = *expr == Expr::Copy(Operand::Var(*var));
                if copies_itself {
                    return false;
                }
                self.forget(*var);
                // After `x = add x, 1`, it is not true that `x` holds `add x, 1`.
                if !expr.reads(*var) {
                    self.learn(Fact::Holds(*var, *expr));
                }
            }
            Op::Check { when, .. } => {
                let cannot_fail = self.outcome(*when) == Some(false);
                if cannot_fail {
                    return false;
                }
                // The run gets past a check only if its condition is false.
                self.learn(Fact::Tested(*when, false));
            }
            Op::Store { address, value } => {
                self.forget_memory(address.constant());
                if let Operand::Var(var) = *value {
                    self.learn(Fact::Holds(var, Expr::Load(*address)));
                }
            }
            Op::Call { result, service, .. } => {
                if matches!(service, Service::ReadString) {
                    self.forget_memory(None);
                }
                if let Some(var) = *result {
                    self.forget(var);
                }
            }
            Op::Afford { result, .. } => self.forget(*result),
            Op::Step(_) | Op::StepEither { .. } | Op::Locate(_) => {}
        }
        true
    }

    /// Simplifies a terminator. A branch whose outcome is known becomes a jump.
    fn rewrite_terminator(&self, end: &mut Terminator) {
        for operand in end.operands_mut() {
            *operand = self.original(*operand);
        }
        if let Terminator::Branch { when, then, otherwise } = *end
            && let Some(holds) = self.outcome(when)
        {
            *end = Terminator::Jump(if holds { then } else { otherwise });
        }
    }

    /// Simplifies `expr`. If some variable holds its value already, gives a copy of that instead.
    fn cheapest_form(&self, expr: Expr) -> Expr {
        let expr = simplified(expr);
        if matches!(expr, Expr::Copy(_)) {
            return expr;
        }
        match self.holder(expr) {
            Some(holder) => Expr::Copy(self.original(holder.into())),
            None => expr,
        }
    }

    /// What `operand` is a copy of, or else `operand` itself.
    fn original(&self, operand: Operand) -> Operand {
        for fact in &self.list {
            if let Fact::Holds(var, Expr::Copy(source)) = *fact
                && operand == Operand::Var(var)
            {
                return source;
            }
        }
        operand
    }

    /// A variable that holds the value of `wanted`, if one is known.
    fn holder(&self, wanted: Expr) -> Option<Var> {
        for fact in &self.list {
            if let Fact::Holds(var, expr) = *fact
                && expr == wanted
            {
                return Some(var);
            }
        }
        None
    }

    /// Whether `wanted` holds, if that is known.
    fn outcome(&self, wanted: Condition) -> Option<bool> {
        if let Some(holds) = wanted.constant() {
            return Some(holds);
        }
        for fact in &self.list {
            if let Fact::Tested(condition, holds) = *fact
                && condition == wanted
            {
                return Some(holds);
            }
        }
        None
    }

    /// The variables on either side of each known copy.
    fn copied_vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        for fact in &self.list {
            if let Fact::Holds(var, Expr::Copy(source)) = *fact {
                vars.push(var);
                if let Operand::Var(source) = source {
                    vars.push(source);
                }
            }
        }
        vars
    }

    fn learn(&mut self, fact: Fact) {
        if self.list.len() == MOST_FACTS {
            self.list.remove(0);
        }
        self.list.push(fact);
    }

    /// Drops every fact that mentions a variable which has just been assigned.
    fn forget(&mut self, assigned: Var) {
        let changed = Operand::Var(assigned);
        self.list.retain(|fact| match *fact {
            Fact::Holds(var, expr) => var != assigned && !expr.reads(assigned),
            Fact::Tested(Condition::Compare(_, a, b), _) => a != changed && b != changed,
            Fact::Tested(Condition::Outside(a, ..), _) => a != changed,
        });
    }

    /// Drops every fact about a cell that a store may have changed. `stored` is the store's address,
    /// if that is a constant.
    fn forget_memory(&mut self, stored: Option<Number>) {
        self.list.retain(|fact| {
            let Fact::Holds(_, Expr::Load(loaded)) = *fact else { return true };
            // Two addresses are sure to differ only if both are constants.
            match (loaded.constant(), stored) {
                (Some(loaded), Some(stored)) => loaded != stored,
                _ => false,
            }
        });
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
        // On integers `pow` saturates and `mul` wraps, so this is for floats alone.
        BinaryOp::Pow if matches!(b, Operand::Const(Number::Float(2.0))) => BinaryOp::Mul.of(a, a),
        // Constants go on the right, so that the same sum is always written the same way.
        BinaryOp::Add | BinaryOp::Mul if a.constant().is_some() => op.of(b, a),
        _ => expr,
    }
}

/// Whether `operand` is the constant `value`, as an integer or as a float.
fn is_constant(operand: Operand, value: i64) -> bool {
    operand.constant().and_then(Number::whole) == Some(value)
}
