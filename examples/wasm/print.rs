//! A section as a few lines of text.

use super::tree::{Content, Extern, Heap, Limits, Section, Slot, Type, ValueType};

const SECTIONS: [&str; 14] = [
    "custom",
    "type",
    "import",
    "function",
    "table",
    "memory",
    "global",
    "export",
    "start",
    "element",
    "code",
    "data",
    "data count",
    "tag",
];
const KINDS: [&str; 5] = ["func", "table", "memory", "global", "tag"];
/// From the code 0x69 on. The grammar lets no other through.
const CODES: [&str; 23] = [
    "exn", "array", "struct", "i31", "eq", "any", "extern", "func", "none", "noextern", "nofunc", "noexn", "", "",
    "i16", "i8", "", "", "v128", "f64", "f32", "i64", "i32",
];

/// A heading, and a line for each item.
pub fn section(Section { id, span, content }: &Section<'_>) -> String {
    let items: Vec<String> = match content {
        Content::Custom(name) => vec![format!("{name:?}")],
        Content::Types(types) => {
            types.iter().enumerate().map(|(index, of)| format!("{index}: {}", defined(of))).collect()
        }
        Content::Imports(imports) => {
            imports.iter().map(|(module, name, of)| format!("{module:?} {name:?}: {}", external(of))).collect()
        }
        Content::Exports(exports) => exports
            .iter()
            .map(|(name, kind, index)| format!("{name:?}: {} {index}", KINDS[usize::from(*kind)]))
            .collect(),
        Content::Unread => Vec::new(),
    };
    let heading: String = format!("{} section at {:#x}, {} bytes", SECTIONS[usize::from(*id)], span.start, span.len());
    [vec![heading], items].concat().join("\n  ")
}

fn defined(of: &Type) -> String {
    let list = |values: &[ValueType]| values.iter().copied().map(value).collect::<Vec<String>>().join(", ");
    match of {
        Type::Function(parameters, results) => format!("func ({}) -> ({})", list(parameters), list(results)),
        Type::Struct(fields) => {
            format!("struct ({})", fields.iter().copied().map(slot).collect::<Vec<String>>().join(", "))
        }
        Type::Array(element) => format!("array of {}", slot(*element)),
    }
}

fn external(of: &Extern) -> String {
    match of {
        Extern::Function(index) => format!("func of type {index}"),
        Extern::Table(of, sizes) => format!("table {} of {}", limits(sizes), value(*of)),
        Extern::Memory(sizes) => format!("memory {}", limits(sizes)),
        Extern::Global(of) => format!("global {}", slot(*of)),
        Extern::Tag(index) => format!("tag of type {index}"),
    }
}

fn limits(Limits { flags, least, most }: &Limits) -> String {
    let (shared, wide) = (if flags & 2 == 0 { "" } else { "shared " }, if flags & 4 == 0 { "" } else { "i64 " });
    format!("{shared}{wide}{least}..{}", most.map_or(String::new(), |most| format!("={most}")))
}

fn slot((of, is_mutable): Slot) -> String {
    format!("{}{}", if is_mutable { "mut " } else { "" }, value(of))
}

fn value(of: ValueType) -> String {
    let name = |code: u8| CODES[usize::from(code - 0x69)].to_string();
    match of {
        ValueType::Plain(code) => name(code),
        ValueType::Reference(is_nullable, heap) => {
            let heap: String = match heap {
                Heap::Abstract(code) => name(code),
                Heap::Defined(index) => index.to_string(),
            };
            format!("ref {}{heap}", if is_nullable { "null " } else { "" })
        }
    }
}
