//! Copy propagation, constant folding and common subexpressions.
//!
//! It carries a short list of facts: "this variable holds that expression" and "that test came out
//! this way". A fact lasts until one of its variables is assigned, and passes to any block that can
//! be entered from nowhere else. Where paths meet, two variables may be equal on all of them, as an
//! accumulator is to the cell it was stored in; a second walk makes use of that. The copies that all
//! this makes needless are left for `dead_code`.

use cranelift_entity::SecondaryMap;

use crate::ir::analysis::Flow;
use crate::ir::{
    BinaryOp, Block, Condition, Expr, Number, Op, Operand, Program, Service, Terminator, Var,
};

/// The oldest facts are forgotten first.
const MOST_FACTS: usize = 32;
/// Where more paths than this meet, nothing is known.
const MOST_WAYS_IN: usize = 8;

#[derive(Clone, Copy)]
enum Fact {
    Holds(Var, Expr),
    Tested(Condition, bool),
}

#[derive(Clone, Default)]
struct Facts(Vec<Fact>);

pub fn propagate(program: &mut Program) {
    let flow = Flow::of(program);
    let on_exit = walk(program, &flow, SecondaryMap::new());
    let at_joins = equalities_at_joins(program, &flow, &on_exit);
    if at_joins.values().any(|facts| !facts.0.is_empty()) {
        walk(program, &flow, at_joins);
    }
}

/// Returns the copies that are known at the end of each block that leads to a join.
fn walk(
    program: &mut Program,
    flow: &Flow,
    mut on_entry: SecondaryMap<Block, Facts>,
) -> SecondaryMap<Block, Facts> {
    let mut on_exit = SecondaryMap::new();
    for &block in &flow.order {
        let mut facts = std::mem::take(&mut on_entry[block]);
        let data = &mut program.blocks[block];
        data.insts.retain_mut(|inst| facts.rewrite(&mut inst.op));

        data.end.operands_mut().for_each(|operand| *operand = facts.original(*operand));
        if let Terminator::Branch { when, then, otherwise } = data.end
            && let Some(taken) = facts.outcome(when)
        {
            data.end = Terminator::Jump(if taken { then } else { otherwise });
        }
        for target in data.end.targets().filter(|&target| !flow.is_join(target)) {
            on_entry[target] = facts.clone();
            if let Terminator::Branch { when, then, .. } = data.end {
                on_entry[target].learn(Fact::Tested(when, target == then));
            }
        }
        if data.end.targets().any(|target| flow.is_join(target)) {
            facts.0.retain(|fact| matches!(fact, Fact::Holds(_, Expr::Copy(_))));
            on_exit[block] = facts;
        }
    }
    on_exit
}

fn equalities_at_joins(
    program: &Program,
    flow: &Flow,
    on_exit: &SecondaryMap<Block, Facts>,
) -> SecondaryMap<Block, Facts> {
    let mut assignments = SecondaryMap::<Var, usize>::new();
    let insts = program.blocks.values().flat_map(|block| &block.insts);
    insts.filter_map(|inst| inst.op.result()).for_each(|var| assignments[var] += 1);

    let mut at_joins = SecondaryMap::<Block, Facts>::new();
    for &block in &flow.order[1..] {
        let ways_in = &flow.predecessors[block];
        if !(2..=MOST_WAYS_IN).contains(&ways_in.len()) {
            continue;
        }
        let are_equal = |a: Var, b: Var| {
            let mut all_facts = ways_in.iter().map(|&from| &on_exit[from]);
            all_facts.all(|facts| facts.original(a.into()) == facts.original(b.into()))
        };
        let fewest = ways_in.iter().map(|&from| &on_exit[from]).min_by_key(|facts| facts.0.len());
        let mut vars = fewest.map_or(Vec::new(), Facts::copied_vars);
        // The variable that is assigned least keeps its value longest, so it stands for the others.
        vars.sort_unstable_by_key(|&var| (assignments[var], var));
        vars.dedup();
        for (index, &var) in vars.iter().enumerate() {
            if let Some(&steadier) = vars[..index].iter().find(|&&other| are_equal(var, other)) {
                at_joins[block].learn(Fact::Holds(var, Expr::Copy(steadier.into())));
            }
        }
    }
    at_joins
}

impl Facts {
    /// Those on either side of a copy.
    fn copied_vars(&self) -> Vec<Var> {
        let sides = |fact: &Fact| match *fact {
            Fact::Holds(var, Expr::Copy(source)) => [Some(var), source.var()],
            _ => [None, None],
        };
        self.0.iter().flat_map(sides).flatten().collect()
    }

    /// Returns false if the instruction does nothing, and can go.
    fn rewrite(&mut self, op: &mut Op) -> bool {
        op.operands_mut().for_each(|operand| *operand = self.original(*operand));
        match op {
            Op::Assign(var, expr) => {
                *expr = simplified(*expr);
                if let Some(holder) = self.holder(*expr).filter(|_| !matches!(expr, Expr::Copy(_)))
                {
                    *expr = Expr::Copy(self.original(holder.into()));
                }
                if *expr == Expr::Copy((*var).into()) {
                    return false;
                }
                self.forget(*var);
                if !expr.reads(*var) {
                    self.learn(Fact::Holds(*var, *expr));
                }
            }
            Op::Check { when, .. } => {
                if self.outcome(*when) == Some(false) {
                    return false;
                }
                self.learn(Fact::Tested(*when, false));
            }
            Op::Store { address, value } => {
                self.forget_memory(address.constant());
                value
                    .var()
                    .into_iter()
                    .for_each(|var| self.learn(Fact::Holds(var, Expr::Load(*address))));
            }
            Op::Call { result, service, .. } => {
                if matches!(service, Service::ReadString) {
                    self.forget_memory(None);
                }
                result.iter().for_each(|&var| self.forget(var));
            }
            Op::Afford { result, .. } => self.forget(*result),
            Op::Step(_) | Op::StepEither { .. } | Op::Locate(_) => {}
        }
        true
    }

    /// What `operand` is a copy of.
    fn original(&self, operand: Operand) -> Operand {
        let source = |fact: &Fact| match *fact {
            Fact::Holds(var, Expr::Copy(source)) if operand == var.into() => Some(source),
            _ => None,
        };
        self.0.iter().find_map(source).unwrap_or(operand)
    }

    fn holder(&self, wanted: Expr) -> Option<Var> {
        self.0.iter().find_map(|fact| match *fact {
            Fact::Holds(var, expr) if expr == wanted => Some(var),
            _ => None,
        })
    }

    fn outcome(&self, wanted: Condition) -> Option<bool> {
        let remembered = |fact: &Fact| match *fact {
            Fact::Tested(condition, outcome) if condition == wanted => Some(outcome),
            _ => None,
        };
        wanted.constant().or_else(|| self.0.iter().find_map(remembered))
    }

    fn learn(&mut self, fact: Fact) {
        if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push(fact);
    }

    fn forget(&mut self, assigned: Var) {
        self.0.retain(|fact| match *fact {
            Fact::Holds(var, expr) => var != assigned && !expr.reads(assigned),
            Fact::Tested(Condition::Compare(_, a, b), _) => ![a, b].contains(&assigned.into()),
            Fact::Tested(Condition::Outside(a, ..), _) => a != assigned.into(),
        });
    }

    /// After a store to `address`, or to who knows where.
    fn forget_memory(&mut self, address: Option<Number>) {
        self.0.retain(|fact| match *fact {
            Fact::Holds(_, Expr::Load(other)) => {
                other.constant().zip(address).is_some_and(|(a, b)| a != b)
            }
            _ => true,
        });
    }
}

/// Only rules that are exact for floats too.
fn simplified(expr: Expr) -> Expr {
    if let Some(value) = expr.constant() {
        return Expr::Copy(value.into());
    }
    let Expr::Binary(op, a, b) = expr else { return expr };
    let whole = |operand: Operand| operand.constant().and_then(Number::whole);
    match (op, whole(a), whole(b), b) {
        (BinaryOp::Add, Some(0), ..) | (BinaryOp::Mul, Some(1), ..) => Expr::Copy(b),
        (BinaryOp::Add | BinaryOp::Sub, _, Some(0), _)
        | (BinaryOp::Mul | BinaryOp::Div(_), _, Some(1), _) => Expr::Copy(a),
        (BinaryOp::Pow, _, _, Operand::Const(Number::Float(2.0))) => BinaryOp::Mul.of(a, a),
        // Constants go on the right, so that the same sum is always written the same way.
        (BinaryOp::Add | BinaryOp::Mul, ..) if a.constant().is_some() => op.of(b, a),
        _ => expr,
    }
}
