//! Rewrites each instruction to use the stand-ins of the floats that are whole at that point.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::{Loops, Site};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Expr, Number, Op, Operand, Program, Service,
    Terminator, Type, UnaryOp, Var,
};
use crate::passes::ranges::{EXACT, Ranges, State};

#[derive(Default)]
struct NewVariables {
    /// The integer for each float that has needed one.
    stand_ins: BTreeMap<Var, Var>,
    /// By whether it is a float, and how many others one instruction is using beside it.
    temporaries: BTreeMap<(bool, usize), Var>,
}

struct Rewriter<'a> {
    builder: Builder<'a>,
    variables: &'a mut NewVariables,
    temporaries_in_use: usize,
    /// What is known just before the instruction that is being rewritten.
    state: State,
    /// The variables that the loop around this block assigns, if it is an innermost one.
    assigned_in_loop: Option<&'a BTreeSet<Var>>,
}

/// `moved` has the loads and stores that are to use cells for integers.
pub fn use_stand_ins(
    program: &mut Program,
    loops: &Loops,
    ranges: &Ranges,
    moved: &BTreeSet<Site>,
) {
    let innermost = loops.hot_innermost(program);
    let assigned: Vec<_> =
        innermost.iter().map(|it| program.assigned_in(loops.blocks(it))).collect();
    let mut assigned_around = BTreeMap::new();
    for (found, assigned) in innermost.iter().zip(&assigned) {
        assigned_around.extend(loops.blocks(found).iter().map(|&block| (block, assigned)));
    }

    let mut variables = NewVariables::default();
    for &block in &loops.order {
        let Some(state) = ranges.on_entry[block].clone() else { continue };
        let insts = std::mem::take(&mut program.blocks[block].insts);
        let end = program.blocks[block].end.clone();
        let end_at = program.blocks[block].end_at;
        let mut rewriter = Rewriter {
            builder: Builder::appending_to(program, block),
            variables: &mut variables,
            temporaries_in_use: 0,
            state,
            assigned_in_loop: assigned_around.get(&block).copied(),
        };
        let mut reaches_end = true;
        for (index, inst) in insts.into_iter().enumerate() {
            rewriter.builder.at = inst.at;
            let mut after = rewriter.state.clone();
            reaches_end = after.apply(&inst.op, &ranges.memory);
            rewriter.instruction(inst.op, &after, moved.contains(&Site { block, index }));
            if !reaches_end {
                break;
            }
            rewriter.state = after;
            rewriter.temporaries_in_use = 0;
        }
        rewriter.builder.at = end_at;
        if reaches_end {
            rewriter.terminator(end);
            rewriter.convert_on_ways_out(ranges);
        } else {
            // The last check is sure to fail.
            rewriter.builder.halt();
        }
    }
}

impl Rewriter<'_> {
    fn instruction(&mut self, mut op: Op, after: &State, is_moved: bool) {
        match &mut op {
            &mut Op::Assign(var, expr) => return self.assign(var, expr, after, is_moved),
            Op::Store { address, value } if is_moved => {
                *address = self.int_cell(*address);
                *value = self.as_int(*value);
            }
            Op::Store { value, .. } => *value = self.as_declared(*value),
            Op::Check { when, .. } | Op::StepEither { when, .. } => *when = self.condition(*when),
            Op::Call { service: Service::PrintRounded, arguments, .. } => {
                arguments[0] = self.as_declared(arguments[0]);
            }
            _ => {}
        }
        // What is printed, or shown by a fault, looks the same as either type.
        for operand in op.operands_mut() {
            *operand = self.wherever_it_is(*operand);
        }
        self.builder.emit(op);
    }

    fn terminator(&mut self, mut end: Terminator) {
        if let Terminator::Branch { when, .. } = &mut end {
            *when = self.condition(*when);
        }
        for operand in end.operands_mut() {
            *operand = self.wherever_it_is(*operand);
        }
        self.builder.end(end);
    }

    fn assign(&mut self, var: Var, expr: Expr, after: &State, is_moved: bool) {
        let is_float = self.builder.program.type_of(var) == Type::Float;
        let is_whole = after.is_whole(var.into());
        let (value, ty) = match expr {
            Expr::Load(address) if is_moved => (Expr::Load(self.int_cell(address)), Type::Int),
            _ if is_whole && self.is_exact(expr) => (self.on_integers(expr), Type::Int),
            _ => (self.as_written(expr), self.builder.program.type_of(var)),
        };
        let target = if is_float && is_whole { self.stand_in(var) } else { var };
        if self.builder.program.type_of(target) == ty {
            self.builder.assign(target, value);
        } else {
            let result = self.temporary(ty, value);
            let conversion = if ty == Type::Int { UnaryOp::ToFloat } else { UnaryOp::ToInt };
            self.builder.assign(target, conversion.of(result));
        }
    }

    fn int_cell(&mut self, address: Operand) -> Operand {
        let distance = self.builder.program.memory.cells.len() as i64;
        self.temporary(Type::Int, BinaryOp::Add.of(address, distance))
    }

    /// Whether integers would give what `expr` gives, its result being whole.
    fn is_exact(&self, expr: Expr) -> bool {
        match expr {
            Expr::Copy(a) | Expr::Unary(UnaryOp::ToInt, a) => self.state.is_whole(a),
            Expr::Unary(UnaryOp::ToFloat, a) => EXACT.contains(self.state.interval(a)),
            Expr::Binary(op, a, b) if self.state.type_of(a) == Type::Float => {
                let result = self.state.interval(a).apply(op, self.state.interval(b));
                self.state.is_as_on_integers(op, a, b) && EXACT.contains(result)
            }
            _ => false,
        }
    }

    fn on_integers(&mut self, expr: Expr) -> Expr {
        match expr {
            Expr::Copy(a) | Expr::Unary(_, a) => Expr::Copy(self.as_int(a)),
            Expr::Binary(op, a, b) => op.of(self.as_int(a), self.as_int(b)),
            Expr::Load(_) | Expr::Select(..) => self.as_written(expr),
        }
    }

    fn as_written(&mut self, mut expr: Expr) -> Expr {
        for operand in expr.operands_mut() {
            *operand = self.as_declared(*operand);
        }
        expr
    }

    fn condition(&mut self, condition: Condition) -> Condition {
        let is_whole = |operand| self.state.is_whole(operand);
        match condition {
            _ if self.state.type_of(condition.subject()) == Type::Int => condition,
            // A float is compared with the floats nearest to its bounds, so its stand-in must be too.
            Condition::Outside(a, low, high) if is_whole(a) => {
                Condition::Outside(self.as_int(a), low as f64 as i64, high as f64 as i64)
            }
            Condition::Outside(..) => condition,
            Condition::Compare(test, a, b) if is_whole(a) && is_whole(b) => {
                test.of(self.as_int(a), self.as_int(b))
            }
            Condition::Compare(test, a, b) => self
                .against_rounded_limit(test, a, b)
                .or_else(|| self.against_rounded_limit(test.mirrored(), b, a))
                .unwrap_or_else(|| test.of(self.as_declared(a), self.as_declared(b))),
        }
    }

    /// A whole `counter` is at most 2.5 just when it is at most 2. `hoist` will move the rounding
    /// out of the loop, which then counts in integers alone.
    fn against_rounded_limit(
        &mut self,
        test: Comparison,
        counter: Operand,
        limit: Operand,
    ) -> Option<Condition> {
        let (low, high) = self.state.range(limit).bounds();
        let is_modest = EXACT.low as f64 <= low && high <= EXACT.high as f64;
        let is_invariant = !self.assigned_in_loop?.contains(&limit.var()?);
        if !self.has_stand_in(counter) || !is_modest || !is_invariant {
            return None;
        }
        let cut = self.temporary(Type::Int, UnaryOp::ToInt.of(limit));
        let as_float = self.temporary(Type::Float, UnaryOp::ToFloat.of(cut));
        // Cutting off the fraction may have gone the wrong way, and is then put right.
        let (went_wrong, correction) = match test {
            Comparison::Le | Comparison::Gt => (Comparison::Gt, BinaryOp::Sub.of(cut, 1)),
            Comparison::Lt | Comparison::Ge => (Comparison::Lt, BinaryOp::Add.of(cut, 1)),
            // No counter equals a fraction, nor this.
            Comparison::Eq | Comparison::Ne => {
                (Comparison::Ne, Expr::Copy((EXACT.high + 1).into()))
            }
        };
        let corrected = self.temporary(Type::Int, correction);
        let choice = Expr::Select(went_wrong.of(as_float, limit), corrected, cut);
        let rounded = self.temporary(Type::Int, choice);
        Some(test.of(self.as_int(counter), rounded))
    }

    /// Each block expects a float in its stand-in if it is whole on every way in, and not otherwise.
    fn convert_on_ways_out(&mut self, ranges: &Ranges) {
        let block = self.builder.current();
        let targets: BTreeSet<Block> = self.builder.program.blocks[block].end.targets().collect();
        for target in targets {
            let expected = ranges.on_entry[target].as_ref();
            let known_there = expected.into_iter().flat_map(State::vars);
            let mut conversions = Vec::new();
            for var in self.state.vars().chain(known_there).collect::<BTreeSet<_>>() {
                let is_float = self.state.type_of(var.into()) == Type::Float;
                if !is_float || !ranges.liveness.on_entry(target).contains(var) {
                    continue;
                }
                let is_whole_there = expected.is_some_and(|state| state.is_whole(var.into()));
                let conversion = match (self.state.is_whole(var.into()), is_whole_there) {
                    (true, false) => Op::Assign(var, UnaryOp::ToFloat.of(self.stand_in(var))),
                    (false, true) => Op::Assign(self.stand_in(var), UnaryOp::ToInt.of(var)),
                    _ => continue,
                };
                conversions.push(conversion.at(self.builder.at));
            }
            if !conversions.is_empty() {
                self.builder.program.split_edge(block, target, conversions);
            }
        }
    }

    fn has_stand_in(&self, operand: Operand) -> bool {
        match operand {
            // The temporaries of this pass are newer than the analysis.
            Operand::Var(var) if self.state.is_followed(var) => {
                self.state.type_of(operand) == Type::Float && self.state.is_whole(operand)
            }
            _ => false,
        }
    }

    fn stand_in(&mut self, var: Var) -> Var {
        let program = &mut self.builder.program;
        *self.variables.stand_ins.entry(var).or_insert_with(|| {
            let initial = program.vars[var].initial.whole().unwrap_or(0);
            program.add_var(format!("{}.int", program.vars[var].name), Number::Int(initial))
        })
    }

    /// For a use that takes either type.
    fn wherever_it_is(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Var(var) if self.has_stand_in(operand) => self.stand_in(var).into(),
            _ => operand,
        }
    }

    /// For an operand whose value is whole.
    fn as_int(&mut self, operand: Operand) -> Operand {
        if let Some(whole) = operand.constant().and_then(Number::whole) {
            return whole.into();
        }
        let operand = self.wherever_it_is(operand);
        match self.builder.program.type_of(operand) {
            Type::Int => operand,
            Type::Float => self.temporary(Type::Int, UnaryOp::ToInt.of(operand)),
        }
    }

    /// The operand, with the type that it had before this pass.
    fn as_declared(&mut self, operand: Operand) -> Operand {
        let Operand::Var(var) = operand else { return operand };
        if !self.has_stand_in(operand) {
            return operand;
        }
        let stand_in = self.stand_in(var);
        self.temporary(Type::Float, UnaryOp::ToFloat.of(stand_in))
    }

    fn temporary(&mut self, ty: Type, value: Expr) -> Operand {
        let program = &mut self.builder.program;
        let key = (ty == Type::Float, self.temporaries_in_use);
        let new = || program.add_var("converted", ty.number(0));
        let var = *self.variables.temporaries.entry(key).or_insert_with(new);
        self.temporaries_in_use += 1;
        self.builder.assign(var, value);
        var.into()
    }
}
