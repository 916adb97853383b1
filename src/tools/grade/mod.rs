//! Grades a class, from the site's download to its gradebook.
//!
//! `class` sorts the download's files by student. `examine` finds one student's program and runs it
//! against the `cases`, and tells what happens as events, so that it can work in another process. A
//! `sheet` collects those for one student, and a `report` or the `gradebook` shows all the sheets.

pub mod cases;
pub mod class;
pub mod examine;
pub mod gradebook;
pub mod mark;
pub mod report;
pub mod rules;
pub mod sheet;
