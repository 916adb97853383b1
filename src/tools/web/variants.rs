//! The answers that `explain`'s page needs in advance, since it has no compiler to ask: the pipeline
//! for each processor, with every pass on, with each one off, and with all off.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::pipeline::Pipeline;
use crate::api::{Options, Parsed};
use crate::engine::native::BackendError;
use crate::tools::stages::{Architecture, PassName};

/// IR instructions, summed over all the variants. A large program gets only the first few.
const MOST_COMPILED: usize = 40_000;

/// Variants are mostly alike. So each item of an array is kept once, in `pool`, and every array
/// holds indices into that.
#[derive(Default, Serialize)]
pub struct Variants {
    pipelines: Vec<Value>,
    pool: Vec<Value>,
    #[serde(skip)]
    index_of: HashMap<Value, usize>,
}

impl Variants {
    /// `opening` is the pipeline with every pass on.
    pub fn of(
        opening: &Pipeline,
        parsed: &Parsed,
        options: &Options,
        input: &[u8],
    ) -> Result<Self, BackendError> {
        let all: Vec<PassName> = opening.switches.iter().map(|switch| switch.name).collect();
        let mut omissions: Vec<&[PassName]> = vec![&[], &all];
        omissions.extend(all.chunks(1));
        omissions.dedup();
        omissions.truncate(MOST_COMPILED / (opening.size * Architecture::ALL.len()));

        let mut variants = Self::default();
        let mut full_costs = [None; Architecture::ALL.len()];
        for without in omissions {
            let mut pipeline = Pipeline::up_to_backend(parsed, options, without, input);
            for (architecture, full_cost) in Architecture::ALL.into_iter().zip(&mut full_costs) {
                pipeline.compile_for(architecture)?;
                pipeline.full_cost = *full_cost;
                full_cost.get_or_insert(pipeline.cost);
                let packed = variants.pack(json!(pipeline));
                variants.pipelines.push(packed);
            }
        }
        Ok(variants)
    }

    fn pack(&mut self, value: Value) -> Value {
        match value {
            Value::Array(items) => items.into_iter().map(|item| self.pooled(item)).collect(),
            Value::Object(fields) => {
                fields.into_iter().map(|(name, field)| (name, self.pack(field))).collect()
            }
            plain => plain,
        }
    }

    fn pooled(&mut self, item: Value) -> usize {
        let packed = self.pack(item);
        *self.index_of.entry(packed).or_insert_with_key(|packed| {
            self.pool.push(packed.clone());
            self.pool.len() - 1
        })
    }
}
