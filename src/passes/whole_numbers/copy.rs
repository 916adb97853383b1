//! Makes the integer copy of one loop, with its ways in and out.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::{self, Plan};
use crate::ir::analysis::{Live, Liveness};
use crate::ir::{
    BasicBlock, BinaryOp, Block, Builder, Comparison, Condition, Expr, Inst, Number, Op, Operand,
    Program, Service, Terminator, UnaryOp, Var,
};
use crate::passes::{set_aside, unroll};
use crate::runtime::number::EXACT_LIMIT;

/// The copy is what usually runs, so it is the original that views fold away.
const ORIGINAL: &str = "The loop over floats, which whole-numbers falls back on";
const WAY_IN: &str = "Tests that the values are whole, from whole-numbers";
const WARM_UP: &str = "The first trips, on floats, copied by whole-numbers";

struct Copier<'a> {
    b: Builder<'a>,
    twins: BTreeMap<Var, Var>,
    /// The twinned floats that the loop assigns, which go stale while the copy runs.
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
    let results = plan::ops(program, blocks).filter_map(Op::result);
    let assigned = results.filter(|var| plan.twinned.contains(var)).collect();
    let twin = |&var: &Var| {
        (var, program.add_var(format!("{}.int", program.vars[var].name), Number::Int(0)))
    };
    let twins = plan.twinned.iter().map(twin).collect();
    let int_scratch = program.add_var("exact", Number::Int(0));
    let float_scratch = program.add_var("float", Number::Float(0.0));
    let lives_at_end: Vec<Live> =
        blocks.iter().map(|&it| liveness.before_end(&program.blocks[it])).collect();
    let copies = program.copy_blocks(blocks);
    let mut detours: BTreeMap<Block, Detour> = blocks
        .iter()
        .filter_map(|&block| Some((block, detour(program, liveness, blocks, block, &copies)?)))
        .collect();

    // The header's old place leads to the way in, so that nothing outside the loop has to change.
    let header = blocks[0];
    let float_header = program.split_block(header, 0);
    let originals: Vec<Block> =
        [float_header].into_iter().chain(blocks[1..].iter().copied()).collect();
    for &block in &originals {
        program.blocks[block].end.redirect(header, float_header);
        program.blocks[block].aside = Some(ORIGINAL);
    }
    detours.values_mut().for_each(|detour| detour.rest.end.redirect(header, float_header));
    program.blocks[header].aside = Some(WAY_IN);
    let way_in = warm_up(program, header, &originals, plan.warm_up);

    let first_test = program.blocks.next_key();
    let b = Builder::appending_to(program, way_in);
    let mut copier =
        Copier { b, twins, assigned, int_scratch, float_scratch, bail_outs: Vec::new() };
    copier.enter(liveness.on_entry(header), float_header);
    copier.b.jump(copies[&header]);
    set_aside(copier.b.program, first_test, WAY_IN);
    for ((block, original), live_at_end) in blocks.iter().zip(originals).zip(lives_at_end) {
        copier.block(original, copies[block], live_at_end, detours.remove(block));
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

/// Makes the empty block `start` run so many `trips` of the loop, and gives the empty block after them.
fn warm_up(program: &mut Program, start: Block, originals: &[Block], trips: usize) -> Block {
    if trips == 0 {
        return start;
    }
    let afterwards = program.split_block(start, 0);
    let first_copy = program.blocks.next_key();
    let copies = program.copy_blocks(originals);
    let body: Vec<Block> = originals.iter().map(|block| copies[block]).collect();
    unroll::repeat_body(program, &body, trips, afterwards);
    let new_blocks = program.blocks.values_mut().skip(first_copy.as_u32() as usize);
    new_blocks.for_each(|block| block.aside = Some(WARM_UP));
    program.blocks[start].end = Terminator::Jump(body[0]);
    afterwards
}

fn detour(
    program: &Program,
    liveness: &Liveness,
    blocks: &[Block],
    block: Block,
    copies: &BTreeMap<Block, Block>,
) -> Option<Detour> {
    let data = &program.blocks[block];
    let index = data.insts.iter().rposition(|inst| match inst.op {
        Op::Assign(_, Expr::Binary(BinaryOp::DIV, _, divisor @ Operand::Const(_))) => {
            !plan::takes_remainder_by(program, blocks, divisor)
        }
        _ => false,
    })?;
    let mut ways_back = plan::forgetful_targets(program, liveness, block, index);
    ways_back.retain(|target| copies.contains_key(target));
    let mut rest = BasicBlock { aside: Some(ORIGINAL), ..data.clone() };
    rest.insts.drain(..index);
    ways_back.iter().for_each(|target| rest.end.redirect(*target, copies[target]));
    let ways_back: Vec<Block> = ways_back.iter().map(|target| copies[target]).collect();
    (!ways_back.is_empty()).then_some(Detour { index, rest, ways_back })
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
        let detour = self.b.program.blocks.push(rest);
        for way_out in ways_out {
            self.b.program.split_edge(detour, way_out, later.clone());
        }
        detour
    }

    fn has_twin(&self, operand: Operand) -> bool {
        operand.var().is_some_and(|var| self.twins.contains_key(&var))
    }

    /// For an operand that may be of either type.
    fn twin_or_same(&self, operand: Operand) -> Operand {
        operand.var().and_then(|var| self.twins.get(&var)).map_or(operand, |&twin| twin.into())
    }

    /// For an operand of an instruction on twins.
    fn whole(&self, operand: Operand) -> Operand {
        let constant = operand.constant().and_then(Number::whole);
        constant.map_or(self.twin_or_same(operand), Operand::from)
    }

    fn test_twins(&self, condition: &mut Condition) {
        if !condition.operands().any(|operand| self.has_twin(operand)) {
            return;
        }
        condition.operands_mut().for_each(|operand| *operand = self.whole(*operand));
        // A float is compared with the floats nearest to its bounds, so its twin must be too.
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
            let detour = detour.take_if(|detour| detour.index == index);
            self.inst(inst.op, index, [live[index], live[index + 1]], detour);
        }
        if let Terminator::Branch { when, .. } = &mut end {
            self.test_twins(when);
        }
        self.b.at = end_at;
        self.b.end(end);

        while let Some((index, bail_out)) = self.bail_outs.pop() {
            let rest = self.b.program.split_block(original, index);
            self.b.program.blocks[bail_out].end = Terminator::Jump(rest);
        }
    }

    fn inst(
        &mut self,
        mut op: Op,
        index: usize,
        [before, after]: [Live; 2],
        detour: Option<Detour>,
    ) {
        let twinned_result = op.result().filter(|var| self.twins.contains_key(var));
        match &mut op {
            Op::Check { when, .. } => self.test_twins(when),
            Op::Store { value, .. } => self.pass_as_float(value),
            Op::Call { service: Service::PrintRounded, arguments, .. } => {
                self.pass_as_float(&mut arguments[0])
            }
            &mut Op::Assign(var, Expr::Unary(UnaryOp::ToInt, value)) if self.has_twin(value) => {
                op = Op::Assign(var, Expr::Copy(value))
            }
            _ => {}
        }
        op.operands_mut().for_each(|operand| *operand = self.twin_or_same(*operand));
        let Some(var) = twinned_result else { return self.b.emit(op) };

        let twin = self.twins[&var];
        match (op, detour) {
            (Op::Assign(_, Expr::Copy(value)), _) => self.b.copy(twin, self.whole(value)),
            (Op::Assign(_, Expr::Binary(_, a, b)), Some(detour)) => {
                let detour = self.add_detour(detour, before);
                self.divide_exactly(twin, self.whole(a), self.whole(b), detour);
            }
            (Op::Assign(_, Expr::Binary(op, a, b)), None) => {
                let bail_out = self.bail_out(index, before, None);
                self.arithmetic(twin, op, self.whole(a), self.whole(b), bail_out);
            }
            // What is read or loaded arrives as a float, and cannot be fetched again.
            (op, _) => {
                self.b.emit(op);
                let bail_out = self.bail_out(index + 1, after, Some(var));
                self.convert(var, bail_out);
            }
        }
    }

    fn pass_as_float(&mut self, operand: &mut Operand) {
        if self.has_twin(*operand) {
            self.b.assign(self.float_scratch, UnaryOp::ToFloat.of(self.twin_or_same(*operand)));
            *operand = self.float_scratch.into();
        }
    }

    fn divide_exactly(&mut self, result: Var, a: Operand, b: Operand, otherwise: Block) {
        self.b.leave_if(Comparison::Eq.of(b, 0), otherwise);
        self.b.assign(self.int_scratch, BinaryOp::REM.of(a, b));
        self.b.leave_if(Comparison::Ne.of(self.int_scratch, 0), otherwise);
        self.b.assign(result, BinaryOp::DIV.of(a, b));
    }

    fn arithmetic(&mut self, result: Var, op: BinaryOp, a: Operand, b: Operand, bail_out: Block) {
        let mut multiply_within = |largest: i64| {
            self.b.leave_if(Condition::Outside(a, -largest, largest), bail_out);
            self.b.assign(result, op.of(a, b));
        };
        match (op, b) {
            (BinaryOp::Mul, Operand::Const(Number::Int(factor))) => {
                multiply_within(EXACT_LIMIT / factor.abs().max(1))
            }
            (BinaryOp::Mul, _) if a == b => multiply_within(EXACT_LIMIT.isqrt()),
            (BinaryOp::DIV, _) => self.divide_exactly(result, a, b, bail_out),
            (BinaryOp::REM, _) => {
                self.b.leave_if(Comparison::Eq.of(b, 0), bail_out);
                self.b.assign(result, op.of(a, b));
            }
            _ => {
                let unwrapped = if op == BinaryOp::Mul { BinaryOp::MulSaturating } else { op };
                self.b.assign(self.int_scratch, unwrapped.of(a, b));
                self.b.leave_if(inexact(self.int_scratch), bail_out);
                self.b.copy(result, self.int_scratch);
            }
        }
    }
}

fn inexact(var: Var) -> Condition {
    Condition::Outside(var.into(), -EXACT_LIMIT, EXACT_LIMIT)
}
