//! From a heap of files to each student's own.
//!
//! A download is recognised as a whole, as one `kind`. Only that kind's rule, which is in `sites`, then
//! reads its names, and the `roster` sorts the files by what they say.

mod archive;
mod entry;
mod kind;
mod names;
mod roster;
mod sites;
mod student;

pub use archive::{Archive, pack};
pub use entry::{Entry, Form, PassedOver, clutter_in};
pub use kind::{Kind, holds_a_class};
pub use names::{base_name, extension, is_about_the_work, legacy_name};
pub use roster::{Roster, Work};
pub use sites::blackboard::typed_answer;
pub use student::Student;
