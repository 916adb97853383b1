//! A program in a fenced block of a Markdown file.

use super::{File, Likeness, Refusal, Region, array};

/// The first block that holds words, unless the program is outside the blocks.
pub fn find(file: File, whole: Region) -> Result<Option<Region>, Refusal> {
    let blocks = blocks(file, whole);
    for &block in &blocks {
        let inside = match array::candidates(file, block).first() {
            Some(&array) => file.likeness(&file.rows(array)?),
            None => Likeness::Nothing,
        };
        let rows = file.rows(block)?;
        let inside = inside.max(file.likeness(&rows));
        // One number that reads as an instruction is more likely a sample of input or output.
        let is_one_signed_word = inside == Likeness::OneInstruction
            && rows.iter().flat_map(|row| &row.numbers).any(|token| token.sign == Some('+'));
        if inside >= Likeness::Instructions || is_one_signed_word {
            let outside = file.likeness(&file.rows_outside(whole, &blocks)?);
            let is_the_program = inside >= outside || outside < Likeness::Program;
            return Ok(if is_the_program { Some(block) } else { None });
        }
    }
    Ok(None)
}

/// What lies between each pair of fences. The end of the file closes one too.
fn blocks(file: File, whole: Region) -> Vec<Region> {
    let mut blocks = Vec::new();
    let mut open: Option<(u32, &str)> = None;
    for (line, text) in file.parts(whole) {
        let text = text.trim();
        match open {
            Some((first, fence)) if text.starts_with(fence) => {
                blocks.push(Region::of_lines(first, line.number - 1));
                open = None;
            }
            Some(_) => {}
            None => open = opening_fence(text).map(|fence| (line.number + 1, fence)),
        }
    }
    blocks.extend(
        open.filter(|(_, fence)| fence.starts_with('`'))
            .map(|(first, _)| Region::of_lines(first, whole.end.0)),
    );
    blocks.retain(|block| block.start.0 <= block.end.0);
    blocks
}

fn opening_fence(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
    let language = line.trim_start_matches(mark);
    let fence = &line[..line.len() - language.len()];
    // A longer row of tildes is a rule between the parts of a program.
    let is_fence = if mark == '`' { fence.len() >= 3 } else { fence.len() == 3 };
    if is_fence && !language.contains(mark) { Some(fence) } else { None }
}
