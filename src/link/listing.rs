//! Shows what the linker was given, and what it did with it. This serves `toycc emit link` and the
//! web pages, and a first reading can skip it.

use std::collections::BTreeMap;

use object::{
    Architecture, Object, ObjectSection, ObjectSegment, ObjectSymbol, RelocationTarget, SymbolKind,
};

use super::program::{Patch, Program, Role};
use super::{Error, LinkError, image_for, place};
use crate::engine::native::{Listings, Target};
use crate::ir::Origin;
use crate::source::Listing;

/// Links the object in `compiled`, and describes that. With no image for `target`, it can describe
/// only the object.
pub fn listing(
    compiled: &Listings,
    origin: &Origin,
    target: &Target,
) -> Result<Listing, LinkError> {
    describe(compiled, origin, target).map_err(|cause| LinkError::Image(cause.to_string()))
}

fn describe(compiled: &Listings, origin: &Origin, target: &Target) -> Result<Listing, Error> {
    let object = object::File::parse(&*compiled.object)?;
    // The code is laid out first, so an offset in it is an address in the object.
    let mut lines = BTreeMap::new();
    for call in &compiled.calls {
        if let Some(function) = object.symbol_by_name(&call.function) {
            lines.insert(function.address() + u64::from(call.hole), call.line);
        }
    }

    let mut listing = Listing::default();
    add_symbols(&object, &mut listing)?;
    add_relocations(&object, &lines, &mut listing)?;
    let Some(image) = image_for(target) else {
        listing.push(None, format!("This toycc has no runtime for {},", target.triple));
        listing.push(None, "so that system's own linker must fill the holes.");
        return Ok(listing);
    };
    let (executable, linked) = place(&compiled.object, image, target)?;
    add_layout(&object::File::parse(&*executable)?, &linked, &mut listing);

    listing.push(None, "Calls, before and after they are patched");
    let unlinked = Program::read(&compiled.object)?;
    for patch in &linked.patches {
        if linked.pieces[patch.piece].role == Role::Code {
            let line = lines.get(&patch.offset).copied().flatten();
            let heading = match line {
                Some(line) => format!("  line {line}: {}", origin.code(line)),
                None => "  between lines".to_owned(),
            };
            listing.push(line, heading);
            for row in call_rows(patch, &unlinked, &linked, object.architecture()) {
                listing.push(line, row);
            }
        }
    }
    Ok(listing)
}

fn add_symbols(object: &object::File, listing: &mut Listing) -> Result<(), Error> {
    listing.push(None, "Symbols");
    for symbol in object.symbols() {
        let name = symbol.name()?;
        if symbol.is_undefined() {
            listing.push(None, format!("    {name:20} undefined"));
        } else if matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data)
            && let Some(section) = symbol.section_index()
        {
            let section = object.section_by_index(section)?.name()?;
            listing.push(None, format!("    {name:20} {section}+{:04x}", symbol.address()));
        }
    }
    Ok(())
}

/// `lines` gives the source line of each hole in the code.
fn add_relocations(
    object: &object::File,
    lines: &BTreeMap<u64, Option<u32>>,
    listing: &mut Listing,
) -> Result<(), Error> {
    listing.push(None, "Relocations");
    for section in object.sections() {
        let is_code = section.kind() == object::SectionKind::Text;
        for (offset, relocation) in section.relocations() {
            let RelocationTarget::Symbol(symbol) = relocation.target() else { continue };
            let wanted = with_addend(object.symbol_by_index(symbol)?.name()?, relocation.addend());
            let line = if is_code { lines.get(&offset).copied().flatten() } else { None };
            let hole = format!("{}+{offset:04x}", section.name()?);
            listing.push(line, format!("    {hole:20} {wanted}"));
        }
    }
    Ok(())
}

fn with_addend(symbol: &str, addend: i64) -> String {
    match addend {
        0 => symbol.to_owned(),
        ..0 => format!("{symbol} - {}", addend.unsigned_abs()),
        1.. => format!("{symbol} + {addend}"),
    }
}

/// Each stretch of memory that the system loads, with the symbols in it that the object names.
fn add_layout(executable: &object::File, linked: &Program, listing: &mut Listing) {
    let own_symbols = linked.symbols();
    let mut symbols = BTreeMap::new();
    for patch in &linked.patches {
        symbols.insert(patch.symbol_address, patch.symbol);
    }
    for symbol in &own_symbols {
        symbols.insert(symbol.address, symbol.name);
    }

    listing.push(None, "Addresses in the executable");
    for segment in executable.segments() {
        let addresses = segment.address()..segment.address() + segment.size();
        let permissions = segment.permissions();
        let what = if own_symbols.iter().any(|symbol| addresses.contains(&symbol.address)) {
            "the program"
        } else if permissions.executable() {
            "the runtime's code"
        } else if permissions.writable() {
            "the runtime's variables"
        } else {
            "constants and tables"
        };
        listing.push(None, format!("  {:05x} to {:05x}: {what}", addresses.start, addresses.end));
        for (address, name) in symbols.range(addresses) {
            listing.push(None, format!("    {address:05x} {name}"));
        }
    }
}

/// The sum that the linker did for one call, and the call's bytes.
fn call_rows(
    patch: &Patch,
    unlinked: &Program,
    linked: &Program,
    architecture: Architecture,
) -> [String; 5] {
    let hole = patch.offset as usize;
    let call = match architecture {
        Architecture::Aarch64 => hole..hole + 4,
        Architecture::Riscv64 => hole..hole + 8,
        // On x86 the hole follows a byte of opcode.
        _ => hole - 1..hole + 4,
    };
    let bytes_in = |program: &Program| {
        let bytes = &program.pieces[patch.piece].bytes[call.clone()];
        bytes.iter().map(|byte| format!(" {byte:02x}")).collect::<String>()
    };
    let sign = if patch.distance < 0 { "-" } else { "" };
    let sum = with_addend("target - hole", patch.addend);
    [
        format!("    target   {:05x} {}", patch.symbol_address, patch.symbol),
        format!("    hole     {:05x}", linked.pieces[patch.piece].address + patch.offset),
        format!("    distance {sign}{:x} = {sum}", patch.distance.unsigned_abs()),
        format!("    before  {}", bytes_in(unlinked)),
        format!("    after   {}", bytes_in(linked)),
    ]
}
