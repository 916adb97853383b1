//! The answers that `explain`'s page needs in advance, since it has no compiler to ask. It opens on the
//! pipeline with every pass on. The variants of that are for each processor: with every pass on, with
//! all off, and with each one off.

use serde_json::json;

use super::parcels::Packer;
use super::pipeline::{MOST_ROWS, Pipeline};
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;
use crate::tools::stages::{Architecture, Choices, PassName};

/// IR instructions, summed over all the variants. This bounds the time that a large program takes.
const MOST_COMPILED: usize = 120_000;

/// The opening pipeline, and as many variants as there is room for in `most_bytes`, in parcels.
pub fn packed(
    parsed: &Parsed,
    options: &Options,
    input: &[u8],
    most_bytes: usize,
) -> Result<String, BackendError> {
    let mut opening = Pipeline::of(parsed, options, &Choices::default(), input)?;
    let (mut packer, mut parcels) = pack_to_fit(&mut opening, most_bytes);

    let affordable = MOST_COMPILED / (opening.size * Architecture::ALL.len());
    // The first variant has every pass on, and the others are compared with it.
    let mut full_costs = [None; Architecture::ALL.len()];
    for without in omissions(&opening).iter().take(affordable) {
        let mut pipeline = Pipeline::up_to_backend(parsed, options, without, input);
        let mut variants = Vec::new();
        for (architecture, full_cost) in Architecture::ALL.into_iter().zip(&mut full_costs) {
            pipeline.compile_for(architecture)?;
            pipeline.full_cost = *full_cost;
            if without.is_empty() {
                *full_cost = Some(pipeline.cost);
            }
            variants.push(json!(pipeline));
        }
        let parcel = packer.parcel(variants);
        if parcels.len() + parcel.len() > most_bytes {
            break;
        }
        parcels += &parcel;
    }
    Ok(parcels)
}

/// Makes the first parcel, and shortens the listings for as long as it is too large.
fn pack_to_fit(opening: &mut Pipeline, most_bytes: usize) -> (Packer, String) {
    let mut most_rows = MOST_ROWS;
    loop {
        let mut packer = Packer::default();
        let parcel = packer.parcel(vec![json!(opening)]);
        // What is left when the rows have gone is small, since only the start of a graph is drawn.
        if parcel.len() <= most_bytes || most_rows == 0 {
            return (packer, parcel);
        }
        opening.shorten(most_rows);
        most_rows /= 2;
    }
}

/// The sets of passes to leave out, with the most useful first.
fn omissions(opening: &Pipeline) -> Vec<Vec<PassName>> {
    let all: Vec<PassName> = opening.switches.iter().map(|switch| switch.name).collect();
    let mut omissions = vec![Vec::new(), all.clone()];
    for name in all {
        omissions.push(vec![name]);
    }
    // With one pass or none, some of those are the same.
    omissions.dedup();
    omissions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::Dialect;
    use crate::source::Source;

    fn packed_in(text: &str, most_bytes: usize) -> String {
        let source = Source::new("p.toy", text).unwrap();
        let parsed = crate::api::parse(&source, &Dialect::default()).unwrap();
        packed(&parsed, &Options::default(), b"", most_bytes).unwrap()
    }

    #[test]
    fn the_last_variants_are_left_out_when_there_is_no_room() {
        let program = "top get\n print\n ifpos top\n stop\n";
        let whole = packed_in(program, usize::MAX);
        assert_eq!(packed_in(program, whole.len()), whole);
        let cut = packed_in(program, whole.len() - 1);
        assert!(whole.starts_with(&cut));
        assert_eq!(cut.lines().count(), whole.lines().count() - 1);
    }

    #[test]
    fn the_listings_are_shortened_when_the_opening_has_no_room() {
        let lines: String =
            (0..300).map(|number| format!(" get\n add {number}\n print\n")).collect();
        // This leaves some room beside the glossary, which is never shortened.
        let most_bytes = 20_000;
        let parcels = packed_in(&format!("{lines} stop\n"), most_bytes);
        assert_eq!(parcels.lines().count(), 1);
        assert!((most_bytes / 2..=most_bytes).contains(&parcels.len()), "{}", parcels.len());
    }
}
