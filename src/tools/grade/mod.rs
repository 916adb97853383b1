//! Grades a class, from the site's download to its gradebook.
//!
//! `download` sorts the files by student, and `work` finds the program among one student's. `examine`
//! runs that against the `cases`, and tells what happens as events, so that it can work in another
//! process. A `sheet` collects those for one student, and a `report` or the `gradebook` shows all the sheets.
//!
//! A wrong mark is worse than none, since nobody checks it. So three rules hold throughout:
//!
//! 1. Every file is taken for a named student, or passed over for a stated reason.
//! 2. A mark is written only where the download and the gradebook agree on who it is.
//! 3. If something of a student's could not be read, only the very file that was asked for gets a mark.

pub mod cases;
pub mod download;
pub mod examine;
pub mod gradebook;
pub mod mark;
pub mod report;
pub mod rules;
pub mod sheet;
pub mod work;
