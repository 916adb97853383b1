//! The `toycc` command, tested as people use it.
//!
//! `BLESS=1 cargo test` rewrites the expectations in `tests/programs`, `tests/passes` and the docs'
//! listings. The ignored tests need a browser, gdb, valgrind, Vim, wabt, Wine or qemu, and `.ci/run` runs them.

mod arithmetic;
mod assembly;
mod assembly_cures;
mod bench;
mod building;
mod classes;
mod compare;
mod conformance;
mod consoles;
mod cures;
mod debugger;
mod docs;
mod editors;
mod encodings;
mod explain;
mod grading;
mod growth;
mod ir_json;
mod labs;
mod limits;
mod machines;
mod manual;
mod outside_tools;
mod passes;
mod programs;
mod release;
mod renumbering;
mod self_modifying;
mod server;
mod signals;
mod simple;
mod sml_files;
mod sml_mistakes;
mod stages;
mod support;
mod targets;
mod tracing;
mod wasm;
mod wasm_engine;
