//! The binary format of WebAssembly 3.0, with shared memories.

use peg_core::grammar;

use super::tree::{Content, Extern, Heap, Limits, Section, Slot, Type, ValueType, follow, leb128};

grammar! {
    type Input = [u8];
    // The rank of the last section.
    type Env = usize;

    /// The sections of a module.
    pub module -> Vec<Section<'input>> = magic version section*:sections eof $sections;
    #[expected("the mark of a WebAssembly module")]
    magic -> ()   = b"\0asm";
    #[expected("version 1 of a core module")]
    version -> () = b"\x01\0\0\0";

    section -> Section<'input> = id:id int:size spanned(within(size, content(id))):(content, span) { Section { id, span, content } };
    #[expected("a section")]
    id -> u8 = .:id {? follow(env, id) };
    content(id: u8) -> Content<'input>
        = &{ id == 0 } name:name .* { Content::Custom(name) }
        / &{ id == 1 } types:types { Content::Types(types) }
        / &{ id == 2 } vector(import):imports { Content::Imports(imports) }
        / &{ id == 7 } vector(export):exports { Content::Exports(exports) }
        / !{ matches!(id, 0..=2 | 7) } .* { Content::Unread };

    types -> Vec<Type> = int:count { Vec::new() }:all (
        0x4e vector(subtype):group { all.extend(group); all }:all / subtype:one { all.push(one); all }:all
    )^(count) $all;
    #[expected("a type")]
    subtype -> Type = ([0x4f 0x50] vector(int))? (
        0x60 vector(value):parameters vector(value):results { Type::Function(parameters, results) }
        / 0x5f vector(field):fields { Type::Struct(fields) }
        / 0x5e field:element { Type::Array(element) }
    );
    field -> Slot   = (value / [0x77 0x78]:code { ValueType::Plain(code) }):of mutable:is $<of, is>;
    mutable -> bool = 0x00 { false } / 0x01 { true };
    #[expected("the type of a value")]
    value -> ValueType     = [0x7b..=0x7f]:code { ValueType::Plain(code) } / reference;
    reference -> ValueType = built_in:heap { ValueType::Reference(true, heap) }
                           / [0x63 0x64]:code (built_in / defined):heap { ValueType::Reference(code == 0x63, heap) };
    built_in -> Heap = [0x69..=0x74]:code { Heap::Abstract(code) };
    // The index has a sign, which has to be clear.
    defined -> Heap  = <[0x80..=0xff]^(..=4) [0x00..=0x3f]>:bytes {? leb128(bytes).map(Heap::Defined) };

    import -> (&'input str, &'input str, Extern) = name:module name:name external:of $<module, name, of>;
    #[expected("the kind of an import")]
    external -> Extern = 0x00 int:index { Extern::Function(index) }
                       / 0x01 reference:of limits:limits { Extern::Table(of, limits) }
                       / 0x02 limits:limits { Extern::Memory(limits) }
                       / 0x03 value:of mutable:is { Extern::Global((of, is)) }
                       / 0x04 0x00 int:index { Extern::Tag(index) };
    limits -> Limits = [0x00 0x02 0x04 0x06]:flags long:least { Limits { flags, least, most: None } }
                     / [0x01 0x03 0x05 0x07]:flags long:least long:most { Limits { flags, least, most: Some(most) } };
    export -> (&'input str, u8, u32) = name:name [0x00..=0x04]:kind int:index $<name, kind, index>;

    vector<T>(item -> T) -> Vec<T> = int:count item^(count);
    name -> &'input str = int:length <.^(length)>:bytes {? str::from_utf8(bytes) };
    #[expected("an integer")] {
        int -> u32  = [0x00..=0x7f]:byte { byte.into() } / <[0x80..=0xff]^(1..=4) [0x00..=0x7f]>:bytes {? leb128(bytes) };
        long -> u64 = <[0x80..=0xff]^(..=9) [0x00..=0x7f]>:bytes {? leb128(bytes) };
    }
}
