//! Runs loops over floats on integers, for as long as that gives the same answers.
//!
//! Toy and the sandbox have only floats, yet most programs count. Up to 2⁵³ whole floats add, subtract
//! and multiply exactly as integers do, and integers have a remainder instruction, ranges, and closed
//! forms. So a loop gets a copy in which each float variable has an integer *twin*:
//!
//! * On the way in, each live variable is converted. If one is not whole, the original loop runs.
//! * Before an instruction whose result might be inexact comes a guard. If it fails, the twins are
//!   converted back, and the original loop takes over at that same instruction.
//! * On the way out, the twins are converted back.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::analysis::{Flow, Live, Liveness, Loop, Loops};
use crate::ir::{
    BinaryOp, Block, Builder, Comparison, Condition, Expr, Inst, Number, Op, Operand, Program,
    Service, Terminator, Type, UnaryOp, Var,
};
use crate::runtime::number::EXACT_LIMIT;

/// How many instructions one loop may have, and all the copied loops together.
const LARGEST_LOOP: usize = 400;
const GROWTH_IN_ALL: usize = 2000;

/// The copy is what usually runs, so it is the original that views fold away.
const ORIGINAL: &str = "The loop over floats, which whole-numbers falls back on";
const WAY_IN: &str = "Tests that the values are whole, from whole-numbers";

pub fn use_whole_numbers(program: &mut Program) {
    let flow = Flow::of(program);
    let loops = Loops::of(&flow);
    let mut chosen: Vec<&Loop> = Vec::new();
    let mut left = GROWTH_IN_ALL;
    for found in &loops.all {
        let size = program.size_of(loops.blocks(found));
        let is_covered = chosen.last().is_some_and(|outer| loops.contains(outer, found.header));
        if !is_covered && size <= LARGEST_LOOP.min(left) && is_worth_copying(program, &loops, found)
        {
            left -= size;
            chosen.push(found);
        }
    }
    if !chosen.is_empty() {
        let liveness = Liveness::of(program, &flow, &loops);
        chosen.into_iter().for_each(|found| copy_loop(program, loops.blocks(found), &liveness));
    }
}

fn ops<'a>(program: &'a Program, blocks: &'a [Block]) -> impl Iterator<Item = &'a Op> {
    blocks.iter().flat_map(|&block| &program.blocks[block].insts).map(|inst| &inst.op)
}

fn operands<'a>(program: &'a Program, blocks: &'a [Block]) -> impl Iterator<Item = Operand> {
    let in_ends = blocks.iter().flat_map(|&block| program.blocks[block].end.operands());
    ops(program, blocks).flat_map(Op::operands).chain(in_ends)
}

fn is_worth_copying(program: &Program, loops: &Loops, found: &Loop) -> bool {
    let arithmetic = |blocks| {
        let on_floats = |op: &Op| match *op {
            Op::Assign(var, Expr::Binary(op, _, b)) if program.type_of(var) == Type::Float => {
                Some((op, b))
            }
            _ => None,
        };
        ops(program, blocks).filter_map(on_floats).collect::<Vec<_>>()
    };
    let blocks = loops.blocks(found);
    let all = arithmetic(blocks);
    // A program that takes the remainder by a number has probably made sure that it divides exactly.
    let stays_whole = |&(op, b): &(BinaryOp, Operand)| {
        op != BinaryOp::Pow && (op != BinaryOp::DIV || all.contains(&(BinaryOp::REM, b)))
    };
    let can_be_whole = all.iter().all(stays_whole)
        && operands(program, blocks).filter_map(Operand::constant).all(|it| it.whole().is_some())
        && !ops(program, blocks).any(|op| {
            matches!(op, Op::Assign(_, Expr::Unary(UnaryOp::Sqrt | UnaryOp::ToFloat, _)))
        });

    // Processors multiply floats as fast as integers, so the gain is in remainders and in counting.
    let only_counts = |inner: &Loop| {
        let (inner, sums) = (loops.blocks(inner), arithmetic(loops.blocks(inner)));
        let adds = |&(op, b): &(BinaryOp, Operand)| op != BinaryOp::Mul || b.constant().is_some();
        !sums.is_empty()
            && sums.iter().all(adds)
            && !ops(program, inner).any(|op| matches!(op, Op::Call { .. }))
    };
    let mut inner_loops =
        loops.all.iter().filter(|it| it.is_innermost && loops.contains(found, it.header));
    can_be_whole
        && !program.blocks[found.header].cold
        && (all.iter().any(|it| it.0 == BinaryOp::REM)
            || !all.is_empty() && inner_loops.any(only_counts))
}

struct Copier<'a> {
    b: Builder<'a>,
    twins: BTreeMap<Var, Var>,
    /// The floats that the loop assigns, which go stale while the copy runs.
    assigned: BTreeSet<Var>,
    int_scratch: Var,
    float_scratch: Var,
    /// Blocks that leave the copy, each with the index at which the original block goes on.
    bail_outs: Vec<(usize, Block)>,
}

fn copy_loop(program: &mut Program, blocks: &[Block], liveness: &Liveness) {
    let is_float = |var: &Var| program.type_of(*var) == Type::Float;
    let assigned: BTreeSet<Var> =
        ops(program, blocks).filter_map(Op::result).filter(is_float).collect();
    let floats: BTreeSet<Var> =
        operands(program, blocks).filter_map(Operand::var).filter(is_float).collect();
    let mut twin = |&var: &Var| {
        (var, program.add_var(format!("{}.int", program.vars[var].name), Number::Int(0)))
    };
    let twins = floats.union(&assigned).map(&mut twin).collect();
    let int_scratch = program.add_var("exact", Number::Int(0));
    let float_scratch = program.add_var("float", Number::Float(0.0));
    let lives_at_end: Vec<Live> =
        blocks.iter().map(|&it| liveness.before_end(&program.blocks[it])).collect();
    let copies = program.copy_blocks(blocks);

    // The header's old place becomes the way in, so that nothing outside the loop has to change.
    let header = blocks[0];
    let float_header = program.split_block(header, 0);
    let originals: Vec<Block> =
        [float_header].into_iter().chain(blocks[1..].iter().copied()).collect();
    for &block in &originals {
        program.blocks[block].end.redirect(header, float_header);
        program.blocks[block].aside = Some(ORIGINAL);
    }

    program.blocks[header].aside = Some(WAY_IN);
    let first_test = program.blocks.next_key();
    let b = Builder::appending_to(program, header);
    let mut copier =
        Copier { b, twins, assigned, int_scratch, float_scratch, bail_outs: Vec::new() };
    copier.enter(liveness.on_entry(header), float_header);
    copier.b.jump(copies[&header]);
    super::set_aside(copier.b.program, first_test, WAY_IN);
    for ((block, original), live_at_end) in blocks.iter().zip(originals).zip(lives_at_end) {
        copier.block(original, copies[block], live_at_end);
        let last = copier.b.current();
        let is_exit = |target: &Block| !copies.values().any(|copy| copy == target);
        let exits: BTreeSet<Block> =
            copier.b.program.blocks[last].end.targets().filter(is_exit).collect();
        for exit in exits {
            let conversions = copier.to_floats(liveness.on_entry(exit), None);
            copier.b.program.split_edge(last, exit, conversions);
        }
    }
}

impl Copier<'_> {
    fn enter(&mut self, live: Live, original: Block) {
        for var in self.twins.keys().copied().filter(|&var| live.contains(var)).collect::<Vec<_>>()
        {
            self.convert(var, original);
        }
    }

    /// Gives `var`'s value to its twin, or else goes to `otherwise`.
    fn convert(&mut self, var: Var, otherwise: Block) {
        let twin = self.twins[&var];
        self.b.assign(twin, UnaryOp::ToInt.of(var));
        self.b.assign(self.float_scratch, UnaryOp::ToFloat.of(twin));
        self.b.leave_if(Comparison::Ne.of(self.float_scratch, var), otherwise);
        self.b.leave_if(inexact(twin), otherwise);
    }

    fn to_floats(&self, live: Live, except: Option<Var>) -> Vec<Inst> {
        let stale = self.assigned.iter().filter(|&&var| live.contains(var) && Some(var) != except);
        stale
            .map(|&var| Op::Assign(var, UnaryOp::ToFloat.of(self.twins[&var])).at(self.b.at))
            .collect()
    }

    /// A block that hands over to instruction `index` of the original.
    fn bail_out(&mut self, index: usize, live: Live, except: Option<Var>) -> Block {
        let block = self.b.cold_block("inexact");
        self.b.program.blocks[block].insts = self.to_floats(live, except);
        self.b.program.blocks[block].aside = Some(ORIGINAL);
        self.bail_outs.push((index, block));
        block
    }

    fn whole(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Var(var) => self.twins.get(&var).copied().unwrap_or(var).into(),
            Operand::Const(number) => number.whole().map_or(operand, Operand::from),
        }
    }

    /// A float is compared with the floats nearest to its bounds, so its twin must be too.
    fn round_bounds(&self, condition: &mut Condition) {
        if let Condition::Outside(subject, low, high) = condition
            && self.b.program.type_of(*subject) == Type::Float
        {
            (*low, *high) = (*low as f64 as i64, *high as f64 as i64);
        }
    }

    /// Rewrites `copy`, which starts as a clone of `original`.
    fn block(&mut self, original: Block, copy: Block, live_at_end: Live) {
        let data = &mut self.b.program.blocks[copy];
        data.name += ".int";
        let (insts, mut end, end_at) =
            (std::mem::take(&mut data.insts), data.end.clone(), data.end_at);
        let mut live = vec![live_at_end; insts.len() + 1];
        for (index, inst) in insts.iter().enumerate().rev() {
            live[index] = live[index + 1];
            live[index].step_back(&inst.op);
        }

        self.b.switch_to(copy);
        for (index, inst) in insts.into_iter().enumerate() {
            self.b.at = inst.at;
            self.inst(inst.op, index, [live[index], live[index + 1]]);
        }
        if let Terminator::Branch { when, .. } = &mut end {
            self.round_bounds(when);
        }
        end.operands_mut().for_each(|operand| *operand = self.whole(*operand));
        self.b.at = end_at;
        self.b.end(end);

        while let Some((index, bail_out)) = self.bail_outs.pop() {
            let rest = self.b.program.split_block(original, index);
            self.b.program.blocks[bail_out].end = Terminator::Jump(rest);
        }
    }

    fn inst(&mut self, mut op: Op, index: usize, [before, after]: [Live; 2]) {
        let float_result = op.result().filter(|var| self.twins.contains_key(var));
        let stores_float =
            matches!(op, Op::Store { .. }) && self.b.program.memory.ty == Type::Float;
        if let Op::Check { when, .. } = &mut op {
            self.round_bounds(when);
        }
        op.operands_mut().for_each(|operand| *operand = self.whole(*operand));
        match (float_result, &mut op) {
            (Some(var), Op::Assign(_, Expr::Copy(value))) => self.b.copy(self.twins[&var], *value),
            (Some(var), &mut Op::Assign(_, Expr::Binary(op, a, b))) => {
                let bail_out = self.bail_out(index, before, None);
                self.arithmetic(self.twins[&var], op, a, b, bail_out);
            }
            // What is read or loaded arrives as a float, and cannot be fetched again.
            (Some(var), _) => {
                self.b.emit(op);
                let bail_out = self.bail_out(index + 1, after, Some(var));
                self.convert(var, bail_out);
            }
            (None, &mut Op::Assign(var, Expr::Unary(UnaryOp::ToInt, value))) => {
                self.b.copy(var, value)
            }
            (None, Op::Store { value, .. }) if stores_float => {
                self.pass_as_float(value);
                self.b.emit(op);
            }
            (None, Op::Call { service: Service::PrintRounded, arguments, .. }) => {
                self.pass_as_float(&mut arguments[0]);
                self.b.emit(op);
            }
            (None, _) => self.b.emit(op),
        }
    }

    fn pass_as_float(&mut self, operand: &mut Operand) {
        self.b.assign(self.float_scratch, UnaryOp::ToFloat.of(*operand));
        *operand = self.float_scratch.into();
    }

    fn arithmetic(&mut self, result: Var, op: BinaryOp, a: Operand, b: Operand, bail_out: Block) {
        let exact = self.int_scratch;
        if op == BinaryOp::DIV || op == BinaryOp::REM {
            self.b.leave_if(Comparison::Eq.of(b, 0), bail_out);
            if op == BinaryOp::DIV {
                self.b.assign(exact, BinaryOp::REM.of(a, b));
                self.b.leave_if(Comparison::Ne.of(exact, 0), bail_out);
            }
            self.b.assign(result, op.of(a, b));
        } else if let (BinaryOp::Mul, Operand::Const(Number::Int(factor))) = (op, b) {
            let largest = EXACT_LIMIT / factor.abs().max(1);
            self.b.leave_if(Condition::Outside(a, -largest, largest), bail_out);
            self.b.assign(result, op.of(a, b));
        } else {
            self.b.assign(
                exact,
                if op == BinaryOp::Mul { BinaryOp::MulSaturating } else { op }.of(a, b),
            );
            self.b.leave_if(inexact(exact), bail_out);
            self.b.copy(result, exact);
        }
    }
}

fn inexact(var: Var) -> Condition {
    Condition::Outside(var.into(), -EXACT_LIMIT, EXACT_LIMIT)
}
