//! Expressions to IR, by the textbook's method: go through the postfix form with a stack.
//!
//! The stack holds not values but the operands that will hold them when the program runs. A result
//! goes in the temporary variable for its height in the stack.

use super::Lowering;
use super::storage::Home;
use crate::frontend::simple::ast::{Expression, Node, Operator, VariableId};
use crate::ir::{BinaryOp, Comparison, Condition, Expr, Fault, Operand, Type, UnaryOp, Var, Width};

impl Lowering<'_> {
    /// Emits the code, and gives the result. The `kept` temporaries below it are left alone.
    pub(super) fn expression(&mut self, expression: &Expression, kept: usize) -> Operand {
        let mut stack: Vec<Operand> = Vec::new();
        let pop = |stack: &mut Vec<Operand>| stack.pop().expect("a node comes after its children");
        for &node in self.ast.postfix(expression) {
            let value = match node {
                Node::Number(value) => self.constant(value),
                Node::Variable(variable) => self.variable(variable).into(),
                Node::Element { array, .. } => {
                    let index = pop(&mut stack);
                    self.locate_element(self.address, array, index);
                    let result = self.temporary(kept + stack.len());
                    self.builder.assign(result, Expr::Load(self.address.into()));
                    result.into()
                }
                Node::Operation { operator, .. } => {
                    let right = pop(&mut stack);
                    let left = pop(&mut stack);
                    let result = self.temporary(kept + stack.len());
                    self.operation(result, operator, left, right);
                    result.into()
                }
            };
            stack.push(value);
        }
        pop(&mut stack)
    }

    fn operation(&mut self, result: Var, operator: Operator, left: Operand, right: Operand) {
        // Every value fits in a word, so the processor's narrower, faster division will do.
        let width = if self.ty == Type::Int { Width::I32 } else { Width::Full };
        let op = match operator {
            Operator::Add => BinaryOp::Add,
            Operator::Subtract => BinaryOp::Sub,
            Operator::Multiply => BinaryOp::Mul,
            Operator::Divide => BinaryOp::Div(width),
            Operator::Remainder => BinaryOp::Rem(width),
            Operator::Power => BinaryOp::Pow,
        };
        match operator {
            Operator::Divide | Operator::Remainder => {
                let fault = Fault::new(self.messages.by_zero).quoting(left);
                self.builder.fault_if(Comparison::Eq.of(right, self.constant(0.0)), fault);
            }
            Operator::Power => self.check_power(left, right),
            Operator::Add | Operator::Subtract | Operator::Multiply => {}
        }
        let can_only_shrink =
            operator == Operator::Remainder || operator == Operator::Divide && self.ty == Type::Int;
        if can_only_shrink {
            return self.builder.assign(result, op.of(left, right));
        }
        // The result may be an operand too, and the fault must still be able to quote that.
        self.builder.assign(self.scratch, op.of(left, right));
        self.builder.accumulator = Some(left);
        let fault = Fault::new(self.messages.out_of_range[operator as usize]).quoting(right);
        self.builder.fault_if(self.is_out_of_range(self.scratch), fault);
        self.builder.accumulator = None;
        self.builder.copy(result, self.scratch);
    }

    fn check_power(&mut self, base: Operand, exponent: Operand) {
        let zero = self.constant(0.0);
        let is_negative = Comparison::Lt.of(exponent, zero);
        if is_negative.constant() == Some(false) {
            return;
        }
        let negative = self.builder.cold_block("negative_power");
        self.builder.leave_if(is_negative, negative);
        let rest = self.builder.current();
        self.builder.switch_to(negative);
        self.builder.fault_if(
            Comparison::Eq.of(base, zero),
            Fault::new(self.messages.zero_power).quoting(exponent),
        );
        self.builder.jump(rest);
        self.builder.switch_to(rest);
    }

    /// Checks the index, and sets `address` to that of the element.
    pub(super) fn locate_element(&mut self, address: Var, array: VariableId, index: Operand) {
        let (Home::Cells(start), Some(last)) =
            (self.storage.home(array), self.ast.variables[array.0].last_index)
        else {
            unreachable!("the parser lets only an array have an index")
        };
        let fault = Fault::new(self.messages.bad_index[&array]).quoting(index);
        let whole = self.as_integer(index);
        if self.ty == Type::Float {
            self.builder.assign(self.scratch, UnaryOp::ToFloat.of(whole));
            self.builder.fault_if(Comparison::Ne.of(self.scratch, index), fault);
        }
        self.builder.fault_if(Condition::Outside(whole, 0, last as i64), fault);
        self.builder.assign(address, BinaryOp::Add.of(whole, start as i64));
    }

    pub(super) fn as_integer(&mut self, value: Operand) -> Operand {
        if self.ty == Type::Int {
            return value;
        }
        self.builder.assign(self.address, UnaryOp::ToInt.of(value));
        self.address.into()
    }

    pub(super) fn is_out_of_range(&self, value: Var) -> Condition {
        let largest = self.ast.machine.layout.largest_word();
        Condition::Outside(value.into(), -largest, largest)
    }

    pub(super) fn constant(&self, value: f64) -> Operand {
        Operand::Const(self.ast.machine.word_of(value))
    }

    pub(super) fn variable(&self, variable: VariableId) -> Var {
        match self.storage.home(variable) {
            Home::Variable(variable) => variable,
            Home::Cells(_) => unreachable!("the parser gives every array an index"),
        }
    }

    fn temporary(&mut self, height: usize) -> Var {
        while self.temporaries.len() <= height {
            let name = format!("t{}", self.temporaries.len());
            self.temporaries.push(self.builder.program.add_var(name, self.ty.number(0)));
        }
        self.temporaries[height]
    }
}
