//! Packs the data of `explain`'s page into lines of text, called parcels. `explain.js` unpacks them.
//!
//! The pipelines on one page are mostly alike, and so are the listings of one pass and the next. So
//! each item of an array is kept once, in a pool, and an array holds only indices into the pool. It
//! holds each as the difference from the one before, which is 1 along any run of rows that were first
//! seen together. A parcel is some pipelines and what they add to the pool, as JSON that is compressed
//! and then written in Base64.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::deflate::compress_to_vec_zlib;
use serde_json::{Map, Value};

/// On zlib's scale, from 1 to 9.
const COMPRESSION_LEVEL: u8 = 6;

/// Makes parcels, each of which can be unpacked only after those before it.
#[derive(Default)]
pub struct Packer {
    /// The pool, by the JSON of each item.
    index_of: HashMap<String, i64>,
    /// The items that no parcel holds yet.
    new_items: Vec<String>,
}

impl Packer {
    pub fn parcel(&mut self, pipelines: Vec<Value>) -> String {
        let pipelines = self.pack(Value::Array(pipelines));
        let pool = std::mem::take(&mut self.new_items).join(",");
        let json = format!(r#"{{"pool":[{pool}],"pipelines":{pipelines}}}"#);
        BASE64_STANDARD.encode(compress_to_vec_zlib(json.as_bytes(), COMPRESSION_LEVEL)) + "\n"
    }

    fn pack(&mut self, value: Value) -> Value {
        match value {
            Value::Array(items) => {
                let mut differences = Vec::new();
                let mut previous = 0;
                for item in items {
                    let index = self.add_to_pool(item);
                    differences.push(Value::from(index - previous));
                    previous = index;
                }
                Value::Array(differences)
            }
            Value::Object(fields) => {
                let mut packed = Map::new();
                for (name, field) in fields {
                    packed.insert(name, self.pack(field));
                }
                Value::Object(packed)
            }
            plain => plain,
        }
    }

    /// Gives the item's index.
    fn add_to_pool(&mut self, item: Value) -> i64 {
        let json = self.pack(item).to_string();
        if let Some(&index) = self.index_of.get(&json) {
            return index;
        }
        let index = self.index_of.len() as i64;
        self.index_of.insert(json.clone(), index);
        self.new_items.push(json);
        index
    }
}
