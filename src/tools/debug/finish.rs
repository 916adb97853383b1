//! Tells when a run has left the subroutine that it was in.

use super::Session;
use crate::frontend::{Linkage, Subroutines};
use crate::ir::Var;

pub enum Finish<'a> {
    /// The program counts its waiting calls in `counter`, which held `depth` at the start.
    Counted { counter: Var, depth: f64 },
    /// The debugger counts the calls that have been made since the start, and have not returned.
    Linked { linkage: &'a Linkage, depth: usize },
}

impl<'a> Finish<'a> {
    /// Fails, with the reason, if the run is not known to be in a subroutine.
    pub fn start(session: &Session<'a>) -> Result<Self, &'static str> {
        match &session.inspector.symbols.subroutines {
            Subroutines::None => {
                Err("this language has no subroutines; use `break` and `continue`")
            }
            &Subroutines::Counted(counter) => match count(session, counter) {
                0.0 => Err("this is the main program: no `gosub` is waiting to return"),
                depth => Ok(Self::Counted { counter, depth }),
            },
            Subroutines::Linked(linkage) => {
                if linkage.is_inside.get(session.position() as usize) == Some(&true) {
                    return Ok(Self::Linked { linkage, depth: 0 });
                }
                Err("no subroutine is known here: in SML, toycc knows one by a rewritten branch \
                     that goes back to the cell after the call; use `break` and `continue`")
            }
        }
    }

    /// Call it after every step, with the position of that step.
    pub fn has_returned(&mut self, from: u32, session: &Session) -> bool {
        match self {
            Self::Counted { counter, depth } => count(session, *counter) < *depth,
            Self::Linked { linkage, depth } => {
                let before_landing = (session.position() as usize).checked_sub(1);
                let follows_call = before_landing.is_some_and(|cell| linkage.calls.contains(&cell));
                if linkage.calls.contains(&(from as usize)) {
                    *depth += 1;
                } else if linkage.returns.contains(&(from as usize)) && follows_call {
                    if *depth == 0 {
                        return true;
                    }
                    *depth -= 1;
                }
                false
            }
        }
    }
}

fn count(session: &Session, counter: Var) -> f64 {
    session.state().get(&session.inspector.program, counter).as_float()
}
