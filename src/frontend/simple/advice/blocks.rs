//! The blocks of other languages: `if … else … end if`, `while … wend`, `do … loop until`, braces.
//!
//! Each line of a block becomes jumps and labels. The lines are paired up first, so that their cures
//! agree on the labels.

use std::collections::{BTreeMap, HashSet};

use super::conditions::{Condition, start_of_body};
use super::phrase::{Written, after, is_phrase, without_opener};
use super::{Adviser, LONGEST, Mistake, Repair};
use crate::frontend::simple::token::Token;
use crate::source::{Cure, Diagnostic, Line, Source, Span};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Choice,
    Loop,
    For,
}

/// What a line does in a block.
enum Role {
    If(Condition),
    ElseIf(Condition),
    Else,
    /// With no condition, it is left only by a jump or at its foot.
    While(Option<Condition>),
    /// A `for` with a brace, which is mended like any statement.
    For,
    /// The foot of a loop that goes round again if the condition holds.
    Repeat(Condition),
    /// A brace fits a block of any shape.
    End(Option<Shape>),
}

struct Block {
    shape: Shape,
    indentation: u32,
    parts: Vec<(Span, Role)>,
}

/// The error for each line that is part of a block, by its number.
pub fn cures(
    adviser: &Adviser,
    mistakes: &[Mistake],
    source: &Source,
) -> BTreeMap<u32, Diagnostic> {
    let wrong: HashSet<u32> = mistakes.iter().map(|mistake| mistake.line.number).collect();
    let mut open: Vec<Block> = Vec::new();
    let mut finished = Vec::new();
    for line in source.lines() {
        // `else:` parses, as a label.
        let may_be_else = !open.is_empty() && line.text.contains("else");
        if line.text.len() > LONGEST || !wrong.contains(&line.number) && !may_be_else {
            continue;
        }
        let written = Written::of(line);
        let Some(role) = role(&written, source.line(line.number - 1)) else { continue };
        let Written { code, indentation, .. } = written;
        let (wanted, is_last) = match role {
            Role::If(_) | Role::While(_) | Role::For => {
                let shape = match role {
                    Role::If(_) => Shape::Choice,
                    Role::For => Shape::For,
                    _ => Shape::Loop,
                };
                open.push(Block { shape, indentation, parts: vec![(code.span, role)] });
                continue;
            }
            Role::ElseIf(_) | Role::Else => (Some(Shape::Choice), false),
            Role::Repeat(_) => (Some(Shape::Loop), true),
            Role::End(shape) => (shape, true),
        };
        // Python's blocks end where their indentation does.
        let is_python = code.text.ends_with(':');
        while let Some(inner) = open.pop_if(|block| is_python && block.indentation > indentation) {
            finished.push(inner);
        }
        let Some(block) = open.last_mut() else { continue };
        let is_aligned = !is_python || block.indentation == indentation;
        let is_after_else = !is_last && matches!(block.parts.last(), Some((_, Role::Else)));
        if wanted.is_none_or(|shape| shape == block.shape) && is_aligned && !is_after_else {
            block.parts.push((code.span, role));
            finished.extend(open.pop_if(|_| is_last));
        }
    }
    finished.extend(open);
    finished.sort_by_key(|block| block.parts[0].0);
    let mut errors = BTreeMap::new();
    for block in finished {
        for (span, cure) in block.cures(adviser).unwrap_or_default() {
            let error = Diagnostic::error("this line is part of a block, and Simple has no blocks");
            errors.insert(span.line, error.at(span).help(cure));
        }
    }
    errors
}

fn role(written: &Written, line_above: Line) -> Option<Role> {
    let all = &written.tokens[..];
    let has_brace = all.last()?.is("{") || written.with_comment.text.ends_with('{');
    let follows_for = all[0].is("{") && after(&Written::of(line_above).tokens, &["for"]).is_some();
    if all[0].is("for") || follows_for {
        return if has_brace { Some(Role::For) } else { None };
    }
    if is_phrase(all, &["}"]) {
        return Some(Role::End(None));
    }
    if is_phrase(all, &["end if", "endif", "fi"]) {
        return Some(Role::End(Some(Shape::Choice)));
    }
    if is_phrase(all, &["wend", "end while", "endwhile", "loop", "end loop", "done"]) {
        return Some(Role::End(Some(Shape::Loop)));
    }
    if is_phrase(all, &["do", "do {", "repeat"]) {
        return Some(Role::While(None));
    }
    let head = without_opener(all);
    if is_phrase(head, &["while true", "while ( true )"]) {
        return Some(Role::While(None));
    }
    if let Some(test) = after(head, &["loop while", "} while"]) {
        return Some(Role::Repeat(whole_condition(test)?));
    }
    if let Some(test) = after(head, &["loop until", "until"]) {
        return Some(Role::Repeat(whole_condition(test)?.not()));
    }
    if let Some(test) = after(head, &["while", "do while"]) {
        return Some(Role::While(Some(whole_condition(test)?)));
    }
    if let Some(test) = after(head, &["do until"]) {
        return Some(Role::While(Some(whole_condition(test)?.not())));
    }
    if let Some(test) = after(head, &["if"]) {
        return Some(Role::If(whole_condition(test)?));
    }
    let head = after(head, &["}"]).unwrap_or(head);
    if let Some(test) = after(head, &["else if", "elseif", "elif", "elsif"]) {
        return Some(Role::ElseIf(whole_condition(test)?));
    }
    if is_phrase(head, &["else"]) { Some(Role::Else) } else { None }
}

/// The condition, unless a statement follows it.
fn whole_condition(tokens: &[Token]) -> Option<Condition> {
    if start_of_body(tokens).is_some() { None } else { Condition::of(tokens) }
}

impl Block {
    /// The cure for each of its lines. `None` unless all of them parse.
    fn cures(&self, adviser: &Adviser) -> Option<Vec<(Span, Cure)>> {
        let (last_span, last_role) = self.parts.last()?;
        if self.shape == Shape::For {
            let cure = Cure::rewrite("a `for` ends at its `next`", ["next".to_owned()]);
            return if self.parts.len() == 2 { Some(vec![(*last_span, cure)]) } else { None };
        }
        let is_closed = matches!(last_role, Role::End(_) | Role::Repeat(_));
        let top = if self.shape == Shape::Loop { adviser.new_label("top") } else { String::new() };
        let end = adviser.new_label("skip");
        // Where the latest test goes when it fails.
        let mut otherwise = end.clone();
        let mut cures = Vec::new();
        for (index, (span, role)) in self.parts.iter().enumerate() {
            let mut lines = Vec::new();
            match role {
                Role::ElseIf(_) | Role::Else => {
                    lines.extend([format!("goto {end}"), format!("{otherwise}:")])
                }
                Role::While(_) => lines.push(format!("{top}:")),
                Role::Repeat(test) => lines.extend(test.jump(true, &top, adviser)),
                Role::End(_) if self.shape == Shape::Loop => lines.push(format!("goto {top}")),
                Role::If(_) | Role::For | Role::End(_) => {}
            }
            match role {
                Role::If(test) | Role::ElseIf(test) | Role::While(Some(test)) => {
                    let has_else = matches!(
                        self.parts.get(index + 1),
                        Some((_, Role::ElseIf(_) | Role::Else))
                    );
                    otherwise = if has_else { adviser.new_label("else") } else { end.clone() };
                    lines.extend(test.jump(false, &otherwise, adviser));
                }
                Role::Repeat(_) | Role::End(_) => lines.push(format!("{end}:")),
                Role::Else | Role::While(None) | Role::For => {}
            }
            let reason =
                "jumps and labels do the work of all its lines, which must be changed together";
            let cure = adviser.mend_each(Repair::new(reason, lines))?.cure();
            if is_closed || span != last_span {
                cures.push((*span, cure));
                continue;
            }
            let foot = if self.shape == Shape::Loop {
                format!("`goto {top}`, then `{end}:`")
            } else {
                format!("`{end}:`")
            };
            let more = format!(
                "after the block's last statement put {foot}, in place of any word that closes it"
            );
            cures.push((*span, cure.and(&more)));
        }
        Some(cures)
    }
}
