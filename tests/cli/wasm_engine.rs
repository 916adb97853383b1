//! Runs a WebAssembly module in the interpreter `wasmi`, with toycc's own runtime for its imports.

#![allow(unsafe_code)]

use std::sync::Mutex;

use toycc::{Program, Runner, abi};
use wasmi::{Caller, Engine, Linker, Memory, MemoryType, Module, Store};

/// Where the frame lies in the module's memory. Code that took it to be at 0 would go wrong.
const FRAME: usize = 64;
const PAGE_BYTES: usize = 1 << 16;

pub fn of(program: &Program) -> Runner {
    runner(&program.wasm_module().unwrap().bytes)
}

/// `bytes` is a module as toycc writes it, with its description in a section of its own.
pub fn runner(bytes: &[u8]) -> Runner {
    let engine = Engine::default();
    let module = Module::new(&engine, bytes).expect("the module is valid");
    let section = module.custom_sections().find(|it| it.name() == "toycc_description").unwrap();
    let description = section.data().to_vec();

    let mut store = Store::new(&engine, ());
    let memory = Memory::new(&mut store, MemoryType::new(0, None)).unwrap();
    let instance = runtime(&engine, memory).instantiate_and_start(&mut store, &module).unwrap();
    let function = instance.get_typed_func::<u32, u32>(&store, "toycc_main").unwrap();

    let store = Mutex::new(store);
    let main = move |frame: &mut [u64]| {
        let store = &mut *store.lock().unwrap();
        let pages = (FRAME + size_of_val(frame)).div_ceil(PAGE_BYTES) as u64;
        let missing = pages - memory.size(&*store);
        memory.grow(&mut *store, missing).unwrap();
        let length = frame.len();
        words(memory.data_mut(&mut *store), FRAME)[..length].copy_from_slice(frame);
        let exit = function.call(&mut *store, FRAME as u32).expect("the code never traps");
        frame.copy_from_slice(&words(memory.data_mut(store), FRAME)[..length]);
        exit
    };
    Runner::of_wasm(Box::new(main), description)
}

fn words(memory: &mut [u8], address: usize) -> &mut [u64] {
    // SAFETY: any eight bytes are a word.
    let (unaligned, words, _) = unsafe { memory[address..].align_to_mut() };
    assert!(unaligned.is_empty());
    words
}

fn runtime(engine: &Engine, memory: Memory) -> Linker<()> {
    let mut linker = Linker::new(engine);
    linker.define("runtime", "memory", memory).unwrap();
    macro_rules! services {
        ($($name:ident($($argument:ident: $type:ty),*)),*) => {$(
            let service = move |mut caller: Caller<()>, frame: u32, $($argument: $type),*| {
                assert_eq!(frame as usize, FRAME);
                let frame = words(memory.data_mut(&mut caller), FRAME).as_mut_ptr();
                // SAFETY: this is a whole copy of the frame that was prepared for the run.
                unsafe { abi::$name(frame, $($argument),*) }
            };
            linker.func_wrap("runtime", stringify!($name), service).unwrap();
        )*};
    }
    services! {
        toycc_print_int(value: i64), toycc_print_float(value: f64), toycc_print_rounded(value: f64),
        toycc_print_text(offset: i64), toycc_newline(), toycc_clear_screen(),
        toycc_read(is_float: i64, largest: i64, end_halts: i64),
        toycc_read_string(address: i64), toycc_write_string(address: i64),
        toycc_dump(counter: i64, instruction: f64, accumulator: f64)
    }
    macro_rules! operators {
        ($($name:ident: $type:ty),*) => {$(
            let operator = |a: $type, b: $type| abi::$name(a, b);
            linker.func_wrap("runtime", stringify!($name), operator).unwrap();
        )*};
    }
    operators!(toycc_power_int: i64, toycc_power_float: f64, toycc_remainder_float: f64);
    linker
}
