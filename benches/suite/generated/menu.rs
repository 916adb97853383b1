//! Puts a program behind a menu of forty subroutines that never run. Its hot loop stays the same,
//! and so should its time.

const JOBS: usize = 40;

/// The first number of the input picks a job, and 0 picks none.
pub fn around_simple(source: &str) -> String {
    let mut text = String::from("input choice\n");
    for job in 0..JOBS {
        text += &format!("if choice == {} gosub job{job}\n", job + 1);
    }
    text += &source.replace("rem input: ", "rem input: 0 ");
    for job in 0..JOBS {
        text += &format!(
            "job{job}: input p\n\
             for q = 1 to p\n\
             let tab(q) = tab(q - 1) + {job}\n\
             if tab(q) > 50 then let total = total + 1\n\
             next\n\
             print \"job {job}\", total\n\
             return\n"
        );
    }
    text
}

/// The C has no jobs. It only reads the choice, and counts the menu's steps.
pub fn around_c(c: &str) -> String {
    let start = "static void program(Fuel *fuel) {\n";
    c.replace(start, &format!("{start}    input();\n    STEPS({});\n", 1 + JOBS))
}
