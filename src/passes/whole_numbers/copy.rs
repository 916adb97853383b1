//! Makes the integer copy of one loop, with its ways in and out.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::{self, Plan};
use crate::ir::analysis::{Live, Liveness};
use crate::ir::{
    BasicBlock, BinaryOp, Block, Builder, Comparison, Condition, Expr, Inst, Number, Op, Operand,
    Program, Service, Terminator, UnaryOp, Var,
};
use crate::passes::copy::{Duplicate, open_entrance};
use crate::passes::set_aside;
use crate::runtime::number::EXACT_LIMIT;

/// The copy is what usually runs, so it is the original that views fold away.
const ORIGINAL: &str = "The loop over floats, which whole-numbers falls back on";
const WAY_IN: &str = "Tests that the values are whole, from whole-numbers";
const WARM_UP: &str = "The first trips, on floats, copied by whole-numbers";

struct Copier<'a> {
    builder: Builder<'a>,
    stand_ins: BTreeMap<Var, Var>,
    /// The replaced floats that the loop assigns, which go stale while the copy runs.
    assigned: BTreeSet<Var>,
    int_scratch: Var,
    float_scratch: Var,
    /// Blocks that leave the copy, each with the index at which the original block goes on.
    bail_outs: Vec<(usize, Block)>,
}

/// The rest of a block on floats, after a division that left a fraction. Where the fraction is then
/// forgotten, it goes back to the copy.
struct Detour {
    /// Of the division.
    index: usize,
    rest: BasicBlock,
    /// The blocks of the copy that it leads to.
    ways_back: Vec<Block>,
}

pub fn copy_loop(program: &mut Program, blocks: &[Block], plan: &Plan, liveness: &Liveness) {
    let results = program.ops_in(blocks).filter_map(Op::result);
    let assigned = results.filter(|var| plan.replaced.contains(var)).collect();
    let stand_in = |&var: &Var| {
        (var, program.add_var(format!("{}.int", program.vars[var].name), Number::Int(0)))
    };
    let stand_ins = plan.replaced.iter().map(stand_in).collect();
    let int_scratch = program.add_var("exact", Number::Int(0));
    let float_scratch = program.add_var("float", Number::Float(0.0));
    let lives_at_end: Vec<Live> =
        blocks.iter().map(|&it| liveness.before_end(&program.blocks[it])).collect();
    let copies = Duplicate::of(program, blocks);
    let mut detours: BTreeMap<Block, Detour> = blocks
        .iter()
        .filter_map(|&block| Some((block, detour(program, liveness, blocks, block, &copies)?)))
        .collect();

    let header = blocks[0];
    let originals = open_entrance(program, blocks);
    let float_header = originals[0];
    for &block in &originals {
        program.blocks[block].aside = Some(ORIGINAL);
    }
    for detour in detours.values_mut() {
        detour.rest.end.redirect(header, float_header);
    }
    program.blocks[header].aside = Some(WAY_IN);
    let way_in = warm_up(program, header, &originals, plan.warm_up);

    let first_test = program.blocks.next_key();
    let builder = Builder::appending_to(program, way_in);
    let mut copier =
        Copier { builder, stand_ins, assigned, int_scratch, float_scratch, bail_outs: Vec::new() };
    copier.enter(liveness.on_entry(header), float_header);
    copier.builder.jump(copies.header());
    set_aside(copier.builder.program, first_test, WAY_IN);
    for ((block, original), live_at_end) in blocks.iter().zip(originals).zip(lives_at_end) {
        copier.block(original, copies[*block], live_at_end, detours.remove(block));
        let last = copier.builder.current();
        let is_exit = |target: &Block| !copies.blocks.contains(target);
        let exits: BTreeSet<Block> =
            copier.builder.program.blocks[last].end.targets().filter(is_exit).collect();
        for exit in exits {
            let conversions = copier.to_floats(liveness.on_entry(exit), None);
            copier.builder.program.split_edge(last, exit, conversions);
        }
    }
}

/// Makes the empty block `start` run so many `trips` of the loop, and gives the empty block after them.
fn warm_up(program: &mut Program, start: Block, originals: &[Block], trips: usize) -> Block {
    if trips == 0 {
        return start;
    }
    let afterwards = program.split_block(start, 0);
    let first_trips = Duplicate::trips(program, originals, trips, afterwards);
    for &block in first_trips.iter().flat_map(|trip| &trip.blocks) {
        program.blocks[block].aside = Some(WARM_UP);
    }
    program.blocks[start].end = Terminator::Jump(first_trips[0].header());
    afterwards
}

fn detour(
    program: &Program,
    liveness: &Liveness,
    blocks: &[Block],
    block: Block,
    copies: &Duplicate,
) -> Option<Detour> {
    let data = &program.blocks[block];
    let index = data.insts.iter().rposition(|inst| match inst.op {
        Op::Assign(_, Expr::Binary(BinaryOp::DIV, _, divisor @ Operand::Const(_))) => {
            !plan::takes_remainder_by(program, blocks, divisor)
        }
        _ => false,
    })?;
    let mut ways_back = plan::forgetful_targets(program, liveness, block, index);
    ways_back.retain(|target| copies.get(*target).is_some());
    let mut rest = BasicBlock { aside: Some(ORIGINAL), ..data.clone() };
    rest.insts.drain(..index);
    for &target in &ways_back {
        rest.end.redirect(target, copies[target]);
    }
    let ways_back: Vec<Block> = ways_back.iter().map(|target| copies[*target]).collect();
    if ways_back.is_empty() { None } else { Some(Detour { index, rest, ways_back }) }
}

impl Copier<'_> {
    fn enter(&mut self, live: Live, original: Block) {
        for var in
            self.stand_ins.keys().copied().filter(|&var| live.contains(var)).collect::<Vec<_>>()
        {
            self.convert(var, original);
        }
    }

    /// Gives `var`'s value to its stand-in, or else goes to `otherwise`.
    fn convert(&mut self, var: Var, otherwise: Block) {
        let stand_in = self.stand_ins[&var];
        self.builder.assign(stand_in, UnaryOp::ToInt.of(var));
        self.builder.assign(self.float_scratch, UnaryOp::ToFloat.of(stand_in));
        self.builder.leave_if(Comparison::Ne.of(self.float_scratch, var), otherwise);
        self.builder.leave_if(inexact(stand_in), otherwise);
    }

    fn to_floats(&self, live: Live, except: Option<Var>) -> Vec<Inst> {
        let stale = self.assigned.iter().filter(|&&var| live.contains(var) && Some(var) != except);
        stale
            .map(|&var| {
                Op::Assign(var, UnaryOp::ToFloat.of(self.stand_ins[&var])).at(self.builder.at)
            })
            .collect()
    }

    /// A block that hands over to instruction `index` of the original.
    fn bail_out(&mut self, index: usize, live: Live, except: Option<Var>) -> Block {
        let block = self.builder.cold_block("inexact");
        self.builder.program.blocks[block].insts = self.to_floats(live, except);
        self.builder.program.blocks[block].aside = Some(ORIGINAL);
        self.bail_outs.push((index, block));
        block
    }

    /// The floats that the detour does not use are converted only if it leaves the copy for good.
    fn add_detour(&mut self, Detour { mut rest, ways_back, .. }: Detour, live: Live) -> Block {
        let mut used: BTreeSet<Var> = rest.insts.iter().flat_map(|inst| inst.op.vars()).collect();
        used.extend(rest.end.operands().filter_map(Operand::var));
        let is_used = |inst: &Inst| inst.op.result().is_some_and(|var| used.contains(&var));
        let (now, later): (Vec<_>, Vec<_>) =
            self.to_floats(live, None).into_iter().partition(is_used);
        rest.insts.splice(..0, now);
        let ways_out: BTreeSet<Block> =
            rest.end.targets().filter(|target| !ways_back.contains(target)).collect();
        let detour = self.builder.program.blocks.push(rest);
        for way_out in ways_out {
            self.builder.program.split_edge(detour, way_out, later.clone());
        }
        detour
    }

    fn has_stand_in(&self, operand: Operand) -> bool {
        operand.var().is_some_and(|var| self.stand_ins.contains_key(&var))
    }

    /// For an operand that may be of either type.
    fn stand_in_or_same(&self, operand: Operand) -> Operand {
        operand
            .var()
            .and_then(|var| self.stand_ins.get(&var))
            .map_or(operand, |&stand_in| stand_in.into())
    }

    /// For an operand of an instruction on stand-ins.
    fn whole(&self, operand: Operand) -> Operand {
        let constant = operand.constant().and_then(Number::whole);
        constant.map_or(self.stand_in_or_same(operand), Operand::from)
    }

    fn test_stand_ins(&self, condition: &mut Condition) {
        if !condition.operands().any(|operand| self.has_stand_in(operand)) {
            return;
        }
        for operand in condition.operands_mut() {
            *operand = self.whole(*operand);
        }
        // A float is compared with the floats nearest to its bounds, so its stand-in must be too.
        if let Condition::Outside(_, low, high) = condition {
            (*low, *high) = (*low as f64 as i64, *high as f64 as i64);
        }
    }

    /// Rewrites `copy`, which starts as a clone of `original`.
    fn block(
        &mut self,
        original: Block,
        copy: Block,
        live_at_end: Live,
        mut detour: Option<Detour>,
    ) {
        let data = &mut self.builder.program.blocks[copy];
        data.name += ".int";
        let (insts, mut end, end_at) =
            (std::mem::take(&mut data.insts), data.end.clone(), data.end_at);
        let mut live = vec![live_at_end; insts.len() + 1];
        for (index, inst) in insts.iter().enumerate().rev() {
            live[index] = live[index + 1];
            live[index].step_back(&inst.op);
        }

        self.builder.switch_to(copy);
        for (index, inst) in insts.into_iter().enumerate() {
            self.builder.at = inst.at;
            let detour = detour.take_if(|detour| detour.index == index);
            self.inst(inst.op, index, [live[index], live[index + 1]], detour);
        }
        if let Terminator::Branch { when, .. } = &mut end {
            self.test_stand_ins(when);
        }
        self.builder.at = end_at;
        self.builder.end(end);

        while let Some((index, bail_out)) = self.bail_outs.pop() {
            let rest = self.builder.program.split_block(original, index);
            self.builder.program.blocks[bail_out].end = Terminator::Jump(rest);
        }
    }

    fn inst(
        &mut self,
        mut op: Op,
        index: usize,
        [before, after]: [Live; 2],
        detour: Option<Detour>,
    ) {
        let replaced_result = op.result().filter(|var| self.stand_ins.contains_key(var));
        match &mut op {
            Op::Check { when, .. } => self.test_stand_ins(when),
            Op::Store { value, .. } => self.pass_as_float(value),
            Op::Call { service: Service::PrintRounded, arguments, .. } => {
                self.pass_as_float(&mut arguments[0])
            }
            &mut Op::Assign(var, Expr::Unary(UnaryOp::ToInt, value))
                if self.has_stand_in(value) =>
            {
                op = Op::Assign(var, Expr::Copy(value))
            }
            _ => {}
        }
        for operand in op.operands_mut() {
            *operand = self.stand_in_or_same(*operand);
        }
        let Some(var) = replaced_result else { return self.builder.emit(op) };

        let stand_in = self.stand_ins[&var];
        match (op, detour) {
            (Op::Assign(_, Expr::Copy(value)), _) => self.builder.copy(stand_in, self.whole(value)),
            (Op::Assign(_, Expr::Binary(_, a, b)), Some(detour)) => {
                let detour = self.add_detour(detour, before);
                self.divide_exactly(stand_in, self.whole(a), self.whole(b), detour);
            }
            (Op::Assign(_, Expr::Binary(op, a, b)), None) => {
                let bail_out = self.bail_out(index, before, None);
                self.arithmetic(stand_in, op, self.whole(a), self.whole(b), bail_out);
            }
            // What is read or loaded arrives as a float, and cannot be fetched again.
            (op, _) => {
                self.builder.emit(op);
                let bail_out = self.bail_out(index + 1, after, Some(var));
                self.convert(var, bail_out);
            }
        }
    }

    fn pass_as_float(&mut self, operand: &mut Operand) {
        if self.has_stand_in(*operand) {
            self.builder
                .assign(self.float_scratch, UnaryOp::ToFloat.of(self.stand_in_or_same(*operand)));
            *operand = self.float_scratch.into();
        }
    }

    fn divide_exactly(&mut self, result: Var, a: Operand, b: Operand, otherwise: Block) {
        self.builder.leave_if(Comparison::Eq.of(b, 0), otherwise);
        self.builder.assign(self.int_scratch, BinaryOp::REM.of(a, b));
        self.builder.leave_if(Comparison::Ne.of(self.int_scratch, 0), otherwise);
        self.builder.assign(result, BinaryOp::DIV.of(a, b));
    }

    fn arithmetic(&mut self, result: Var, op: BinaryOp, a: Operand, b: Operand, bail_out: Block) {
        let mut multiply_within = |largest: i64| {
            self.builder.leave_if(Condition::Outside(a, -largest, largest), bail_out);
            self.builder.assign(result, op.of(a, b));
        };
        match (op, b) {
            (BinaryOp::Mul, Operand::Const(Number::Int(factor))) => {
                multiply_within(EXACT_LIMIT / factor.abs().max(1))
            }
            (BinaryOp::Mul, _) if a == b => multiply_within(EXACT_LIMIT.isqrt()),
            (BinaryOp::DIV, _) => self.divide_exactly(result, a, b, bail_out),
            (BinaryOp::REM, _) => {
                self.builder.leave_if(Comparison::Eq.of(b, 0), bail_out);
                self.builder.assign(result, op.of(a, b));
            }
            _ => {
                let unwrapped = if op == BinaryOp::Mul { BinaryOp::MulSaturating } else { op };
                self.builder.assign(self.int_scratch, unwrapped.of(a, b));
                self.builder.leave_if(inexact(self.int_scratch), bail_out);
                self.builder.copy(result, self.int_scratch);
            }
        }
    }
}

fn inexact(var: Var) -> Condition {
    Condition::Outside(var.into(), -EXACT_LIMIT, EXACT_LIMIT)
}
